"""Ask and tell: a run whose objective is its user."""

import copy
import hashlib
import queue
import threading
import weakref
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from distmoea._api import prepared, warn_of
from distmoea.core.algorithm import Algorithm
from distmoea.core.errors import InputError
from distmoea.core.result import Result
from distmoea.core.run import Run
from distmoea.core.space import Kind
from distmoea.kernels.arrays import Floats
from distmoea.problems.own.function import FunctionProblem


class _Told(NamedTuple):
    asked: bytes  # a hash of X
    F: Floats
    G: Floats | None


class _Asking(FunctionProblem):
    def unmistakable(self, X: Floats) -> list[Floats]:
        return [X]


@dataclass(frozen=True)
class _Plan:
    """With what was told, all that decides the run."""

    problem: dict[str, Any]
    algorithm: Any
    settings: dict[str, Any]
    start: ArrayLike | None

    def run(self, function: Callable[[Floats], Any], warn: bool) -> Run:
        problem = _Asking(function, **self.problem)
        return prepared(problem, self.algorithm, self.settings, self.start, warn)


class _Conversation:
    """The run lives in a thread, which waits inside the objective. So no method has to change."""

    def __init__(self, plan: _Plan, log: Sequence[_Told], warn: bool = False) -> None:
        self._questions: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[_Told | None] = queue.SimpleQueue()
        self._question: Any = None
        questions, answers = self._questions, self._answers  # the thread must not keep us alive

        def objective(X: Floats) -> Any:
            questions.put(X)
            if (told := answers.get()) is None:
                raise KeyboardInterrupt
            return told.F if told.G is None else (told.F, told.G)

        def work(run: Run) -> None:
            try:
                with suppress(KeyboardInterrupt):
                    run.advance()
                questions.put(run.result())
            except Exception as error:
                questions.put(error)

        threading.Thread(target=work, args=(plan.run(objective, warn),), daemon=True).start()
        weakref.finalize(self, answers.put, None).atexit = False
        for told in log:
            if isinstance(X := self.question(), Result) or _hash(X) != told.asked:
                raise InputError(
                    "this run does not repeat what was told. Open it with the versions of distmoea "
                    "and numpy and the CPU type that made it; an algorithm may draw only from rng"
                )
            self.answer(told)

    def question(self) -> Floats | Result:
        if self._question is None:
            self._question = self._questions.get()
        if isinstance(self._question, Exception):
            raise self._question
        return self._question

    def answer(self, told: _Told | None) -> None:
        """None ends the run."""
        self._question = None
        self._answers.put(told)


class Optimizer:
    """A run for objectives that you evaluate yourself. It gives the bits of `minimize`.

    The keywords are those of `minimize` and `FunctionProblem`. It can be pickled at any time, also
    between `ask` and `tell`.

    >>> import distmoea as dm
    >>> optimizer = dm.Optimizer([0, 0], [1, 1], 2, "nsga2", evaluations=200, population=20)
    >>> while not optimizer.done:
    ...     X = optimizer.ask()
    ...     optimizer.tell([[a, 1 - a + b] for a, b in X])
    >>> optimizer.result().evaluations
    200
    """

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        n_obj: int,
        algorithm: Algorithm | str | Any = "probe-emt",
        *,
        evaluations: int | None = None,
        population: int = 100,
        seed: int = 1,
        overshoot: bool = False,
        start: ArrayLike | None = None,
        n_constraints: int = 0,
        kinds: Kind | Sequence[Kind] = "real",
        maximize: bool | Sequence[bool] = False,
        names: Sequence[str] | None = None,
        front: ArrayLike | None = None,
    ) -> None:
        problem: dict[str, Any] = {
            "lower": lower,
            "upper": upper,
            "n_obj": n_obj,
            "n_constraints": n_constraints,
        }
        problem |= {"kinds": kinds, "maximize": maximize, "names": names, "front": front}
        settings = {"evaluations": evaluations, "population": population, "seed": seed}
        plan = _Plan(problem, algorithm, settings | {"overshoot": overshoot}, start)
        self._plan, self._log, self._has_asked = copy.deepcopy(plan), list[_Told](), False
        self._talk = _Conversation(self._plan, [], warn=True)

    @property
    def done(self) -> bool:
        """Whether there is nothing more to ask."""
        return isinstance(self._talk.question(), Result)

    def ask(self) -> Floats:
        """The solutions to evaluate next, a row each; the same ones until you tell."""
        if isinstance(X := self._talk.question(), Result):
            raise InputError("the run is done; check done before ask, and take result()")
        self._has_asked = True
        return X.copy()

    def tell(self, F: ArrayLike, G: ArrayLike | None = None) -> None:
        """Their objectives, and any constraint values, in the same order. NaN marks a failure."""
        if not self._has_asked or isinstance(X := self._talk.question(), Result):
            raise InputError("there is nothing to tell about; call ask first, and tell only once")
        F = _checked("F", F, len(X), self._plan.problem["n_obj"])
        n_constraints = self._plan.problem["n_constraints"]
        if G is not None:
            G = _checked("G", G, len(X), n_constraints or None)
            if not n_constraints:
                self._add_constraints(G.shape[1], X)
        elif n_constraints:
            raise InputError("this problem has constraints; call tell(F, G)")
        self._log.append(told := _Told(_hash(X), F, G))
        self._has_asked = False
        self._talk.answer(told)

    def result(self) -> Result:
        """The final result or, before the run is done, the best so far."""
        talk = self._talk if self.done else _Conversation(self._plan, self._log)
        while not isinstance(result := talk.question(), Result):
            talk.answer(None)
        if self.done:
            warn_of(result)
        return result

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_talk"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._talk = _Conversation(self._plan, self._log)

    def _add_constraints(self, count: int, X: Floats) -> None:
        """A first `tell` may bring constraints that were not declared."""
        plan = replace(self._plan, problem=self._plan.problem | {"n_constraints": count})
        talk = None if self._log else _Conversation(plan, [])
        if talk is None or not np.array_equal(np.asarray(talk.question()), X):
            raise InputError("G was not expected; make the Optimizer with n_constraints=")
        self._plan, self._talk = plan, talk


def _checked(name: str, values: ArrayLike, n_rows: int, n_columns: int | None) -> Floats:
    """As from a `FunctionProblem`'s function: rows, or a tuple of columns."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        given = np.array(values, float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be real numbers of one shape, or NaN: {error}") from None
    matrix = given.T if isinstance(values, tuple) else given
    if matrix.ndim == 1:
        matrix = matrix[None] if n_rows == 1 else matrix[:, None]
    if matrix.ndim != 2 or matrix.shape != (n_rows, n_columns or max(matrix.shape[1], 1)):
        raise InputError(
            f"{name} must have shape ({n_rows}, {n_columns or 'k'}), a row for each solution that "
            f"ask gave, not {given.shape}; nothing is lost, so tell again"
        )
    return matrix


def _hash(X: Floats) -> bytes:
    return hashlib.blake2b(X.tobytes(), digest_size=8).digest()
