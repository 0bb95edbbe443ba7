"""Users' own objective functions."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from distmoea.core.errors import InputError, ObjectiveError
from distmoea.core.population import Population
from distmoea.core.problem import Problem
from distmoea.core.space import Kind
from distmoea.kernels.arrays import Floats, Ints


class FunctionProblem(Problem):
    """Minimise `function` within bounds.

    It takes a batch `X` (n, n_var) and returns `F` (n, n_obj), or a tuple of n_obj columns. With
    `vectorized=False` it takes one solution and returns its objectives. It may change its input.

    A solution is feasible where all constraint values are at most 0. They come from the function
    `constraints`, called like `function`; or, if only `n_constraints` is given, `function` returns
    the pair `(F, G)`. `kinds` is "real", "integer" or "binary", for all variables or for each.
    `front` is the true front, if it is known. `jacobian`, called like `function`, gives the
    derivatives (n, n_obj, n_var) for methods that need them.

    >>> import distmoea as dm
    >>> problem = dm.FunctionProblem(lambda x: (x[0], 1 - x[0]), [0], [1], 2, vectorized=False)
    >>> problem.evaluate([[0.25]])
    array([[0.25, 0.75]])
    """

    def __init__(
        self,
        function: Callable[[Floats], Any],
        lower: ArrayLike,
        upper: ArrayLike,
        n_obj: int,
        *,
        vectorized: bool = True,
        constraints: Callable[[Floats], Any] | None = None,
        n_constraints: int = 0,
        kinds: Kind | Sequence[Kind] = "real",
        front: ArrayLike | None = None,
        jacobian: Callable[[Floats], Any] | None = None,
    ) -> None:
        if not callable(function) or not (constraints is None or callable(constraints)):
            raise InputError(
                "FunctionProblem takes functions, as in FunctionProblem(f, lower, ...)"
            )
        at_least_one = n_constraints or int(constraints is not None)
        super().__init__(lower, upper, n_obj, n_constraints=at_least_one, kinds=kinds)
        self.name = getattr(function, "__name__", type(function).__name__)
        self._function, self._constraints, self._vectorized = function, constraints, vectorized
        self._jacobian = jacobian
        if jacobian is None:
            self.space.offers -= {"gradients"}
        self._n_constraints = n_constraints or None
        self._front = None if front is None else np.array(front, float, ndmin=2)
        if self._front is not None and self._front.shape[1:] != (n_obj,):
            raise InputError(f"front must have shape (n, {n_obj}), not {self._front.shape}")

    def reference_front(self) -> Floats | None:
        return self._front

    def gradients(self, X: Floats, objectives: Ints) -> Floats:
        assert self._jacobian is not None
        answers = self._answers(self._jacobian, X)
        slopes = np.asarray(answers[0] if self._vectorized else answers, float)
        if slopes.shape != (wanted := (len(X), self.n_obj, self.n_var)):
            raise ObjectiveError(
                f"your jacobian gave shape {slopes.shape} for a batch, not {wanted}"
            )
        return np.nan_to_num(slopes[np.arange(len(X)), objectives], posinf=0, neginf=0)

    def _assess(self, X: Floats) -> Population:
        X, violation = self.repair(X), np.zeros(len(X))
        objectives, limits = self._answers(self._function, X), None
        if self._constraints:
            limits = self._answers(self._constraints, X)
        elif self._n_constraints:
            if not all(isinstance(answer, tuple) and len(answer) == 2 for answer in objectives):
                raise ObjectiveError(f"with n_constraints, your {self.name} must return (F, G)")
            objectives, limits = ([answer[i] for answer in objectives] for i in (0, 1))
        if limits:
            G = self._matrix(limits, len(X), self._n_constraints, "constraints")
            violation = np.maximum(G, 0).sum(axis=1)
        return Population(X, self._matrix(objectives, len(X), self.n_obj, "objectives"), violation)

    def _answers(self, function: Callable[[Floats], Any], X: Floats) -> list[Any]:
        """What it returns for the batch, or for each row. Copied, in case it reuses an array."""
        try:
            return [
                _copied(function(part)) for part in ([X.copy()] if self._vectorized else X.copy())
            ]
        except Exception as error:
            given = f"a batch of shape {X.shape}; if it takes one solution, set vectorized=False"
            raise ObjectiveError(
                f"your function {getattr(function, '__name__', self.name)} raised {error!r}"
                + (f" (it was given {given})" if self._vectorized else "")
            ) from error

    def _matrix(self, answers: list[Any], n_rows: int, n_columns: int | None, what: str) -> Floats:
        whole = answers[0] if self._vectorized else answers
        try:
            matrix = np.array(whole)
            if matrix.dtype.kind not in "biufO" or any(answer is None for answer in answers):
                raise ValueError(f"it returned {answers[0]!r:.60}")
            matrix = matrix.astype(float)
        except (TypeError, ValueError) as error:
            raise ObjectiveError(
                f"your {what} must be real numbers of one shape: {error}"
            ) from None
        returned = matrix.shape if self._vectorized else matrix.shape[1:]
        matrix = matrix.T if isinstance(whole, tuple) else matrix
        matrix = matrix[:, None] if matrix.ndim == 1 and not (n_columns or 0) > 1 else matrix
        if matrix.ndim != 2 or matrix.shape != (n_rows, n_columns or matrix.shape[1]):
            wanted = f"{n_rows}, {n_columns or 'k'}" if self._vectorized else f"{n_columns or 'k'},"
            raise ObjectiveError(
                f"your function {self.name} gave {what} of shape {returned}, not ({wanted}); "
                + ("return one row a solution" if self._vectorized else "return one number each")
            )
        return np.ascontiguousarray(matrix)


def _copied(answer: Any) -> Any:
    if isinstance(answer, tuple):
        return tuple(map(_copied, answer))
    return answer.copy() if isinstance(answer, np.ndarray | list) else answer
