"""What is to be run, and what comes back."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from distmoea.core.algorithm import Algorithm
from distmoea.core.problem import Problem
from distmoea.core.result import Result
from distmoea.core.run import Settings, needed_bytes
from distmoea.core.sparse import Rows, SparseRows
from distmoea.kernels.arrays import Array, Floats
from distmoea.study.cost import expected_seconds
from distmoea.study.inputs import Inputs
from distmoea.study.needs import Needs

UNREPEATABLE = "ended by the time limit, so the result depends on the machine and does not repeat"


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True, eq=False)
class Method:
    """A configured algorithm: one column of the results table."""

    label: str
    name: str
    algorithm: Algorithm
    params: dict[str, Any]
    identity: str

    @cached_property
    def params_text(self) -> str:
        return json.dumps(self.params)


@dataclass(frozen=True, eq=False)
class Instance:
    """A configured problem."""

    label: str
    name: str
    problem: Problem
    params: dict[str, Any]
    identity: str
    # Where a user's problem may read its data.
    inputs: Inputs | None = None
    # For the objectives as they are minimised.
    reference_point: tuple[float, ...] | None = None
    start: Floats | None = None

    @cached_property
    def objectives_text(self) -> str | None:
        objectives = self.problem._goals
        is_plain = not objectives.are_named and not any(objectives.maximize)
        return None if is_plain else json.dumps(asdict(objectives))

    @cached_property
    def params_text(self) -> str:
        return json.dumps(self.params)


@dataclass(frozen=True, eq=False)
class RunSpec:
    method: Method
    instance: Instance
    settings: Settings
    needs: Needs = field(default_factory=Needs)
    # Tells apart two labels of one job that ask for the very same run.
    twin: str = ""

    @cached_property
    def run_id(self) -> str:
        """A hash of all that decides the result."""
        settings = self.settings.model_dump(exclude_defaults=True)
        return digest([self.method.identity, self.instance.identity, settings, self.twin])

    @cached_property
    def cost(self) -> float:
        """The expected CPU seconds."""
        problem = self.instance.problem
        sparse = self.method.algorithm._holds_sparse_rows(problem.space)
        whole = expected_seconds(self.method.name, problem, self.settings, sparse)
        return min(whole, self.settings.seconds or whole)

    @property
    def needed_bytes(self) -> int:
        return needed_bytes(self.method.algorithm, self.instance.problem.space, self.settings)

    def describe(self) -> dict[str, Any]:
        """The columns of the `runs` table that are known beforehand."""
        return {
            "run_id": self.run_id,
            "label": self.method.label,
            "algorithm": self.method.name,
            "problem": self.instance.name,
            "problem_label": self.instance.label,
            "n_obj": self.instance.problem.n_obj,
            "n_var": self.instance.problem.n_var,
            "population": self.settings.population,
            "budget": self.settings.evaluations,
            "overshoot": self.settings.overshoot,
            "seed": self.settings.seed,
            "params": self.method.params_text,
            "problem_params": self.instance.params_text,
            "objectives": self.instance.objectives_text,
        }

    def __str__(self) -> str:
        size = self.instance.problem.n_var
        return f"{self.method.label} on {self.instance.label} ({size}), seed {self.settings.seed}"


@dataclass(frozen=True)
class Study:
    name: str
    runs: list[RunSpec]
    warnings: list[str]
    # Those of the user's that have to travel to the workers with the objects that refer to them.
    modules: frozenset[str] = frozenset()


def compressed_rows(X: Rows) -> tuple[Array, Array, Floats]:
    """Where each row starts, and the variables and values that are not zero."""
    starts, variables, values = SparseRows.of(X).arrays
    return starts, variables.astype(np.int32), values


@dataclass(frozen=True, eq=False)
class RunRecord:
    """How a run ended, in the form that is stored. The solutions are in compressed sparse rows."""

    summary: dict[str, Any]
    history: dict[str, Array] = field(default_factory=dict)
    F: Floats | None = None
    solutions: tuple[Array, Array, Floats] | None = None
    annotations: dict[str, Floats] = field(default_factory=dict)
    snapshots: list[Floats] = field(default_factory=list)
    # The user's files that the objective read during the run.
    files_read: frozenset[Path] = frozenset()

    @classmethod
    def of(cls, result: Result, environment: dict[str, Any], *warnings: str) -> "RunRecord":
        is_timed = result.ended_by == "seconds"
        summary = {
            "status": "finished",
            "evaluations": result.evaluations,
            "gradient_calls": result.gradient_calls,
            "seconds": result.seconds,
            "n_solutions": len(result.F),
            "ended_in_setup": result.ended_in_setup,
            "ended_by": result.ended_by,
            "warnings": "\n".join(result.warnings + warnings + (UNREPEATABLE,) * is_timed) or None,
            "versions": json.dumps(environment),
        }
        solutions = compressed_rows(result._rows)
        summary |= result.indicators
        if result.least_violating is not None:
            summary["least_violation"] = result.least_violation
        return cls(
            summary, result.history, result.F, solutions, result.annotations, result._snapshots
        )

    @classmethod
    def failure(cls, traceback: str, environment: dict[str, Any]) -> "RunRecord":
        return cls({"status": "failed", "error": traceback, "versions": json.dumps(environment)})
