"""One algorithm on one problem with one seed: its clock, its history and its result."""

import copy
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numba.core import event

from distmoea.core import limits, units
from distmoea.core.algorithm import Algorithm
from distmoea.core.evaluator import Evaluator
from distmoea.core.parameters import Parameters, setting
from distmoea.core.population import Population
from distmoea.core.problem import Problem
from distmoea.core.search import Search
from distmoea.core.site import Site
from distmoea.core.space import Space
from distmoea.kernels.arrays import Array, Floats
from distmoea.kernels.rows import PENALTY

SNAPSHOTS = 50
_SHOWN_VARIABLES = 20

Measure = Callable[[Population, Problem], dict[str, float]]


class Settings(Parameters):
    """What decides a run besides its algorithm and its problem."""

    evaluations: int = setting(..., "the budget", ge=1, le=10**15)
    population: int = setting(100, "solutions in a population", ge=2, le=limits.POPULATION)
    seed: int = setting(1, "the seed of all random numbers", ge=0, lt=2**63)
    overshoot: bool = setting(False, "finish the last generation, as PlatEMO does")


@dataclass(frozen=True, eq=False)
class Result:
    """The final feasible, non-dominated solutions of a run, by ascending first objective.

    If nothing feasible was found they are empty, `least_violating` is the solution that came
    closest, and `least_violation` the sum of its constraint violations.

    `history` maps each column to an array, and `pandas.DataFrame(result.history)` is its table.
    `seconds` leaves out the time spent on indicators and on compiling.
    """

    X: Floats = field(repr=False)
    F: Floats = field(repr=False)
    evaluations: int
    seconds: float
    indicators: dict[str, float]
    history: dict[str, Array] = field(repr=False)
    ended_in_setup: bool
    warnings: tuple[str, ...]
    gradient_calls: int
    annotations: dict[str, Floats] = field(repr=False)
    # The objectives at each row of the history, if no front is known to score them against.
    _snapshots: list[Floats] = field(repr=False)
    least_violation: float = field(default=0.0, repr=False)
    least_violating: Floats | None = field(default=None, repr=False)


def needed_bytes(algorithm: Algorithm, space: Space, settings: Settings) -> int:
    return limits.estimated_bytes(space.n_var, settings.population, algorithm._crew_size())


def check_run(algorithm: Algorithm, space: Space, settings: Settings) -> list[str]:
    """Refuse a run that cannot work. Returns warnings about one that can."""
    algorithm._check(space, settings.population)
    limits.require_memory(
        needed_bytes(algorithm, space, settings), limits.RUN_BYTES, "the limit is"
    )
    setup = algorithm.setup_evaluations(space, settings.population)
    if setup <= settings.evaluations:
        return []
    return [
        f"{algorithm.name} spends {setup:,} evaluations on its set-up, more than the budget of "
        f"{settings.evaluations:,}; raise the budget to let it search"
    ]


class Run:
    """Advances a generation at a time, and pickles between any two."""

    def __init__(
        self, site: Site, algorithm: Algorithm, settings: Settings, measure: Measure
    ) -> None:
        algorithm = copy.deepcopy(algorithm)
        self._evaluator = Evaluator(site, settings.evaluations, settings.overshoot)
        algorithm._attach(self._evaluator, settings.population, settings.seed, "run")
        self._search, self._measure = Search(algorithm), measure
        self._history: list[dict[str, float]] = []
        self._snapshots: list[Floats] = []
        self._next_snapshot = 0
        self._seconds = 0.0

    @property
    def finished(self) -> bool:
        return self._search.finished

    @property
    def progress(self) -> float:
        return self._evaluator.progress

    @property
    def seconds(self) -> float:
        return self._seconds

    @property
    def share_evaluated_singly(self) -> float:
        return self._evaluator.tally["singly"] / max(self._evaluator.used, 1)

    def advance(self, seconds: float = np.inf) -> None:
        """Run for about `seconds`: at least one step, and at most to the end."""
        deadline = time.perf_counter() + seconds
        while not self.finished:
            self._step_to_snapshot(deadline)
            if self._snapshot_due():
                self._snapshot()
            if time.perf_counter() >= deadline:
                break

    def result(self) -> Result:
        best, last = self._best(), self._history[-1]
        columns = dict.fromkeys(name for row in self._history for name in row)
        closest = None if len(best) else self._evaluator.closest
        return Result(
            X=best.X,
            F=best.F,
            evaluations=self._evaluator.used,
            seconds=self._seconds,
            indicators={name: last[name] for name in self._indicator_names},
            history={
                name: np.array([row.get(name, np.nan) for row in self._history]) for name in columns
            },
            ended_in_setup=self._ended_in_setup,
            warnings=tuple(self._warnings(best)),
            gradient_calls=self._evaluator.tally["gradients"],
            annotations=self._evaluator.site.problem.annotations(best.X),
            _snapshots=[] if np.isfinite(last.get("igd", 0)) else self._snapshots,
            least_violation=float(closest.violation[0]) if closest else 0.0 if best else np.nan,
            least_violating=closest.X[0] if closest else None,
        )

    @property
    def _ended_in_setup(self) -> bool:
        return self._search.ended_in_setup or self._search.algorithm.analysing

    def _step_to_snapshot(self, deadline: float) -> None:
        compiling: list[float] = []
        with event.install_timer("numba:compiler_lock", compiling.append):
            began = time.perf_counter()
            self._search.advance()
            while not self._snapshot_due() and time.perf_counter() < deadline:
                self._search.advance()
            elapsed = time.perf_counter() - began
        self._seconds += max(elapsed - sum(compiling), 0.0)

    def _snapshot_due(self) -> bool:
        return self._evaluator.used >= self._next_snapshot or self.finished

    def _snapshot(self) -> None:
        used, budget = self._evaluator.used, self._evaluator.budget
        best = self._best()
        indicators = self._measure(best, self._evaluator.site.problem)
        trace = {} if self._search.ended_in_setup else self._search.algorithm.trace()
        if self._history and self._history[-1]["evaluations"] == used:
            del self._history[-1], self._snapshots[-1]
        self._snapshots.append(best.F)
        self._history.append({"evaluations": used, "seconds": self._seconds} | indicators | trace)
        self._indicator_names = list(indicators)
        self._next_snapshot = -(-(used * SNAPSHOTS // budget + 1) * budget // SNAPSHOTS)

    def _best(self) -> Population:
        solutions = self._search.solutions().plain()
        rows = np.flatnonzero((solutions.fronts() == 1) & (solutions.violation == 0))
        closest = self._evaluator.closest
        if not rows.size and closest and closest.violation[0] == 0:  # found, and lost again
            return closest
        rows = rows[np.lexsort(solutions.F[rows].T[::-1])]
        if not self._evaluator.site.problem.built_in:  # PlatEMO's indicators count duplicates
            firsts = {(solutions.X[row] + 0.0).tobytes(): row for row in rows[::-1]}
            rows = rows[np.isin(rows, list(firsts.values()))]
        return solutions.take(rows)

    def _warnings(self, best: Population) -> list[str]:
        used, invalid = self._evaluator.used, self._evaluator.tally["invalid"]
        conditions = {
            "the budget ended in the set-up; this is the best found by then": self._ended_in_setup,
            f"the search stopped making new solutions after {used:,} evaluations": (
                self._search.stalled
            ),
            f"{invalid:,} of {used:,} solutions had a NaN or infinite value, or one of size "
            f"{PENALTY:g} or more, and counted as infeasible": invalid > 0,
        }
        found = [message for message, holds in conditions.items() if holds]
        if not self._evaluator.site.problem.built_in:
            found += units.warnings(self._search.algorithm, self._snapshots)
        return found if len(best) else [*found, _nothing_feasible(self._evaluator.closest)]


def _nothing_feasible(closest: Population | None) -> str:
    message = "no feasible solution was found, so the result is empty"
    if closest is None:
        return message
    shown = [f"{value:.10g}" for value in closest.X[0, :_SHOWN_VARIABLES]]
    shown += ["..."] * (closest.X.shape[1] > _SHOWN_VARIABLES)
    return f"{message}; the least violation was {closest.violation[0]:.3g}, at [{', '.join(shown)}]"
