"""One algorithm on one problem with one seed: its clock, its history and its result."""

import copy
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from distmoea.core import limits, units
from distmoea.core.algorithm import Algorithm
from distmoea.core.brake import Brake
from distmoea.core.clock import clock
from distmoea.core.errors import InputError
from distmoea.core.evaluator import Evaluator
from distmoea.core.parameters import Parameters, setting
from distmoea.core.population import Population
from distmoea.core.problem import Problem
from distmoea.core.result import Result, State
from distmoea.core.search import Search
from distmoea.core.site import Site
from distmoea.core.space import Space
from distmoea.core.sparse import SparseRows, dense, is_scipys, row_keys
from distmoea.kernels.arrays import Floats
from distmoea.kernels.rows import PENALTY

SNAPSHOTS = 50
# The budget of a run that only time limits.
ENDLESS = 10**15
_SHOWN_VARIABLES = 20

Callback = Callable[[State], Any]
Measure = Callable[[Population, Problem], dict[str, float]]


class Settings(Parameters):
    """What decides a run besides its algorithm and its problem."""

    evaluations: int = setting(..., "the budget", ge=1, le=ENDLESS)
    population: int = setting(100, "solutions in a population", ge=2, le=limits.POPULATION)
    seed: int = setting(1, "the seed of all random numbers", ge=0, lt=2**63)
    overshoot: bool = setting(False, "finish the last generation, as PlatEMO does")
    seconds: float | None = setting(None, "a time limit", gt=0)


def needed_bytes(algorithm: Algorithm, space: Space, settings: Settings) -> int:
    sizes = settings.population, algorithm._crew_size()
    if algorithm._holds_sparse_rows(space):
        return limits.estimated_sparse_bytes(space.n_var, space.n_obj, *sizes)
    return limits.estimated_bytes(space.n_var, *sizes)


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


def checked_start(given: Any, space: Space, settings: Settings) -> Floats:
    """Known solutions as an array of their own."""
    try:
        X: Any = (
            SparseRows.of(given) if is_scipys(given) else np.array(given, float, order="C", ndmin=2)
        )
    except (TypeError, ValueError):
        raise InputError("start takes numbers, a solution a row, such as a result's X") from None
    if X.shape[1:] != (space.n_var,):
        raise InputError(
            f"start must have shape (n, {space.n_var}), not {np.shape(given)}; give a solution a "
            "row, with its variables only"
        )
    # What a text file has rounded may lie a hair outside.
    slack = 1e-12 * np.abs(space.box).max(axis=0)
    low, high = space.lower - slack, space.upper + slack
    for row in range(len(X)):
        x = X[row]
        for column in np.flatnonzero(~((low <= x) & (x <= high)))[:1]:
            raise InputError(
                f"start[{row}, {column}] is {x[column]:g}, outside the bounds "
                f"{space.box[:, column].tolist()}; correct it, or widen them"
            )
    if len(X) > settings.evaluations:
        raise InputError(
            f"start has {len(X):,} solutions and the budget is {settings.evaluations:,}; raise it"
        )
    return X


class Run:
    """Advances a generation at a time, and pickles between any two."""

    def __init__(
        self,
        site: Site,
        algorithm: Algorithm,
        settings: Settings,
        measure: Measure,
        start: Floats | None = None,
    ) -> None:
        algorithm = copy.deepcopy(algorithm)
        self._evaluator = Evaluator(site, settings.evaluations, settings.overshoot)
        algorithm._attach(self._evaluator, settings.population, settings.seed, "run")
        form: Any = SparseRows.of if algorithm._holds_sparse_rows(site.problem.space) else dense
        self._search = Search(algorithm, form(start) if start is not None and len(start) else None)
        self._measure, self._time_limit = measure, settings.seconds or np.inf
        self._history: list[dict[str, float]] = []
        self._snapshots: list[Floats] = []
        self._next_snapshot, self._next_timed_snapshot = 0, 0.0
        self._indicator_names: list[str] = []
        # In the search alone, and with indicators and callbacks.
        self._seconds = self._elapsed = 0.0

    @property
    def finished(self) -> bool:
        return self._search.finished

    @property
    def progress(self) -> float:
        """The share of its budget or of its time that is used, whichever is more."""
        left = self.brake.deadline - clock.now()
        in_time = min(max(1 - left / self._time_limit, 0), 1) if left < np.inf else 0.0
        return (
            max(self._evaluator.used / self._evaluator.budget, in_time)
            if not self._is_spent
            else 1.0
        )

    @property
    def brake(self) -> Brake:
        return self._evaluator.site.brake

    @property
    def evaluations(self) -> int:
        return self._evaluator.used

    @property
    def seconds(self) -> float:
        return self._seconds

    @property
    def share_evaluated_singly(self) -> float:
        return self._evaluator.tally["singly"] / max(self._evaluator.used, 1)

    def advance(self, seconds: float = np.inf, callback: Callback | None = None) -> None:
        """Run for about `seconds`: at least one step, and at most to the end."""
        brake, pause = self.brake, time.perf_counter() + seconds
        began = clock.now() - self._elapsed
        brake.deadline = began + self._time_limit
        while not self.finished:
            self._step_to_snapshot(0 if callback else pause)
            if callback and not brake.error and callback(self._state()) and not self.finished:
                brake.reason = "callback"
            if self._snapshot_due():
                self._snapshot()
            if time.perf_counter() >= pause:
                break
        self._elapsed = clock.now() - began
        if brake.error:
            raise brake.error

    def result(self) -> Result:
        if self.brake.reason:  # which may have cut any step short
            self._snapshot()
        problem, best, last = self._evaluator.site.problem, self._best(), self._history[-1]
        columns = dict.fromkeys(name for row in self._history for name in row)
        front = problem.scoring_front
        closest = None if len(best) else self._evaluator.closest
        return Result(
            X=best.X,
            F=problem._goals.flipped(best.F),
            evaluations=self._evaluator.used,
            seconds=self._seconds,
            indicators={name: last[name] for name in self._indicator_names},
            history={
                name: np.array([row.get(name, np.nan) for row in self._history]) for name in columns
            },
            ended_in_setup=self._ended_in_setup,
            warnings=tuple(self._warnings(best)),
            gradient_calls=self._evaluator.tally["gradients"],
            annotations=problem.annotations(best.X),
            _snapshots=[] if np.isfinite(last.get("igd", 0)) else self._snapshots,
            least_violation=float(closest.violation[0]) if closest else 0.0 if best else np.nan,
            least_violating=closest.X[0] if closest else None,
            ended_by=self._ended_by,
            _goals=problem._goals,
            _front=None if front is None else problem._goals.flipped(front),
            _variable_names=problem.variable_names,
        )

    @property
    def _is_spent(self) -> bool:
        return self._evaluator.used >= self._evaluator.budget

    @property
    def _ended_by(self) -> str:
        brake = self.brake
        if self._is_spent and not brake.error:
            return "evaluations"
        return brake.reason or "method"

    @property
    def _ended_in_setup(self) -> bool:
        return self._search.ended_in_setup or self._search.algorithm.analysing

    def _step_to_snapshot(self, pause: float) -> None:
        evaluator, began = self._evaluator, clock.now() - self._seconds
        while True:
            if evaluator.budget == ENDLESS:
                evaluator.stated_progress = self.progress
            self._search.advance()
            self._seconds = clock.now() - began
            if (
                evaluator.site.brake.is_due()
                or self._snapshot_due()
                or time.perf_counter() >= pause
            ):
                return

    def _state(self) -> State:
        best, objectives = self._best(), self._evaluator.site.problem._goals
        return State(
            self._evaluator.used, self._seconds, best.X.copy(), objectives.flipped(best.F.copy())
        )

    def _snapshot_due(self) -> bool:
        is_late = self._seconds >= self._next_timed_snapshot
        return self._evaluator.used >= self._next_snapshot or is_late or self.finished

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
        self._next_timed_snapshot = self._seconds + self._time_limit / SNAPSHOTS

    def _best(self) -> Population:
        solutions = self._search.solutions().plain()
        if known := self._search.known:
            held = set(row_keys(solutions.X))
            lost = np.array([key not in held for key in row_keys(known.X)])
            solutions = (solutions + known.take(lost)).copy()
        rows = np.flatnonzero((solutions.fronts() == 1) & (solutions.violation == 0))
        closest = self._evaluator.closest
        if not rows.size and closest and closest.violation[0] == 0:  # found, and lost again
            return closest
        rows = rows[np.lexsort(solutions.F[rows].T[::-1])]
        if not self._evaluator.site.problem.built_in:  # PlatEMO's indicators count duplicates
            firsts = dict(zip(row_keys(solutions.X[rows[::-1]]), rows[::-1], strict=True))
            rows = rows[np.isin(rows, list(firsts.values()))]
        return solutions.take(rows)

    def _warnings(self, best: Population) -> list[str]:
        used, invalid = self._evaluator.used, self._evaluator.tally["invalid"]
        limit = "run" if self.brake.reason else "budget"
        conditions = {
            f"the {limit} ended in the set-up; this is the best found by then": (
                self._ended_in_setup
            ),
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
