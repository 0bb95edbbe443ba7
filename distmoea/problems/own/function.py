"""Users' own objective functions."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from distmoea.core.errors import InputError, ObjectiveError
from distmoea.core.objectives import Objectives
from distmoea.core.population import Population
from distmoea.core.problem import Problem
from distmoea.core.space import Kind
from distmoea.core.sparse import SparseRows, is_scipys
from distmoea.kernels.arrays import Floats, Ints

# What numpy and Python say when code for one solution meets a batch, and the other way round.
_GIVEN_A_BATCH = re.compile(
    "truth value of an array|arrays can be converted|values to unpack|could not be broadcast|"
    "not aligned|mismatch in its core dimension|array element with a sequence|bounds for axis 0|"
    "unhashable type: 'numpy.ndarray'|cannot reshape|ndarray doesn't define|ndarray.__format__|"
    "must be real number, not list|not 'list'|must be 1-D|array of size 1"
)
_GIVEN_ONE_SOLUTION = re.compile("too many indices|axis 1 is out of bounds")


class FunctionProblem(Problem):
    """Minimise `function` within bounds.

    It takes a batch `X` (n, n_var) and returns `F` (n, n_obj), or a tuple of n_obj columns. With
    `vectorized=False` it takes one solution and returns its objectives. It may change its input.
    With `sparse=True` that is a `scipy.sparse.csr_array`, so `X @ A` costs what its non-zeros cost.

    A solution is feasible where all constraint values are at most 0. They come from the function
    `constraints`, called like `function`; or, if only `n_constraints` is given, `function` returns
    the pair `(F, G)`. `kinds` is "real", "integer" or "binary", for all variables or for each.
    `front` is the true front, if it is known. `jacobian`, called like `function`, gives the
    derivatives (n, n_obj, n_var) for methods that need them. `maximize` tells, for all objectives
    or for each, whether it is to be large instead, and `names` what they are called.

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
        maximize: bool | Sequence[bool] = False,
        names: Sequence[str] | None = None,
        sparse: bool = False,
    ) -> None:
        if not callable(function) or not (constraints is None or callable(constraints)):
            raise InputError(
                "FunctionProblem takes functions, as in FunctionProblem(f, lower, ...)"
            )
        at_least_one = n_constraints or int(constraints is not None)
        super().__init__(lower, upper, n_obj, n_constraints=at_least_one, kinds=kinds)
        self.name = getattr(function, "__name__", type(function).__name__)
        self._function, self._constraints, self._vectorized = function, constraints, vectorized
        self._jacobian, self._row_by_row = jacobian, not vectorized
        self._goals = Objectives.checked(n_obj, names, maximize)
        if jacobian is None:
            self.space.offers -= {"gradients"}
        if sparse:
            self.space.offers |= {"sparse"}
        self._n_constraints = n_constraints or None
        self._has_answered = False
        self._front = None if front is None else np.array(front, float, ndmin=2)
        if self._front is not None and self._front.shape[1:] != (n_obj,):
            raise InputError(f"front must have shape (n, {n_obj}), not {self._front.shape}")
        if self._front is not None and not (self._front.size and np.isfinite(self._front).all()):
            raise InputError("front is empty or holds NaN or infinite values; give finite points")

    def reference_front(self) -> Floats | None:
        return self._front

    def unmistakable(self, X: Floats) -> list[Floats]:
        # With as many rows as anything has columns, a function of one solution, or an answer on
        # its side, has the right shape. One row alone never has, unless it is right.
        widths = (self.n_var, self.n_obj, self._n_constraints)
        unknown = self._constraints and not self._n_constraints
        mistakable = self._vectorized and len(X) > 1 and (len(X) in widths or unknown)
        return [X[:1], X[1:]] if mistakable else [X]

    def gradients(self, X: Floats, objectives: Ints) -> Floats:
        assert self._jacobian is not None
        answers = self._answers(self._jacobian, X, [])
        slopes = np.asarray(answers[0] if self._vectorized else answers, float)
        if slopes.shape != (wanted := (len(X), self.n_obj, self.n_var)):
            raise ObjectiveError(
                f"your jacobian gave shape {slopes.shape} for a batch, not {wanted}"
            )
        signs = self._goals.flipped(np.ones(self.n_obj))[objectives, None]
        return signs * np.nan_to_num(slopes[np.arange(len(X)), objectives], posinf=0, neginf=0)

    def _assess(self, X: Floats) -> Population:
        X, objectives = self._repaired(X), list[Any]()
        try:
            self._answers(self._function, X, objectives)
        except (KeyboardInterrupt, ObjectiveError) as error:
            # The rows that were finished may have been dear.
            if objectives and not self._constraints:
                with suppress(ObjectiveError):
                    vars(error)["_finished"] = [self._assessed(X[: len(objectives)], objectives)]
            raise
        return self._assessed(X, objectives)

    def _assessed(self, X: Floats, objectives: list[Any]) -> Population:
        violation, limits = np.zeros(len(X)), None
        if self._constraints:
            limits = self._answers(self._constraints, X, [])
        elif self._n_constraints:
            if not all(isinstance(answer, tuple) and len(answer) == 2 for answer in objectives):
                raise ObjectiveError(f"with n_constraints, your {self.name} must return (F, G)")
            objectives, limits = ([answer[i] for answer in objectives] for i in (0, 1))
        if limits:
            G = self._matrix(limits, len(X), self._n_constraints, "constraints")
            with np.errstate(over="ignore"):  # huge penalties add up to inf, which means the same
                violation = np.maximum(G, 0).sum(axis=1)
        F = self._matrix(objectives, len(X), self.n_obj, "objectives")
        self._has_answered = True
        return Population(X, self._goals.flipped(F), violation)

    def _answers(
        self, function: Callable[[Floats], Any], X: Floats, answers: list[Any]
    ) -> list[Any]:
        """Add what it returns for the batch, or each row; copied, in case it reuses an array."""
        own = SparseRows.of(X).to_scipy() if "sparse" in self.space.offers else X.copy()
        try:
            for part in [own] if self._vectorized else own:
                answers.append(_copied(function(part)))
        except Exception as error:
            symptoms = _GIVEN_A_BATCH if self._vectorized else _GIVEN_ONE_SOLUTION
            raise ObjectiveError(
                f"your function {getattr(function, '__name__', self.name)} raised {error!r}"
                + self._calling_advice(len(X), fits=bool(symptoms.search(str(error))))
            ) from error
        return answers

    def _calling_advice(self, n_rows: int, fits: bool) -> str:
        if not fits or self._has_answered:
            return ""
        if not self._vectorized:
            return "; it was given one solution. If it takes a batch, leave out vectorized=False"
        return (
            f"; it was given a batch of shape {(n_rows, self.n_var)}. If it takes one solution, "
            "set vectorized=False"
        )

    def _matrix(self, answers: list[Any], n_rows: int, n_columns: int | None, what: str) -> Floats:
        whole = answers[0] if self._vectorized else answers
        try:
            matrix = np.array(whole)
            if matrix.dtype.kind not in "biufO" or any(answer is None for answer in answers):
                raise ValueError(f"it returned {answers[0]!r:.60}")
            matrix = matrix.astype(float)
        except (TypeError, ValueError) as error:
            ragged = self._vectorized and "inhomogeneous" in str(error)
            raise ObjectiveError(
                f"your {what} must be real numbers of one shape: {error}"
                + self._calling_advice(n_rows, ragged and _no_column(whole, n_rows))
            ) from None
        returned = matrix.shape if self._vectorized else matrix.shape[1:]
        matrix = matrix.T if isinstance(whole, tuple) else matrix
        matrix = matrix[:, None] if matrix.ndim == 1 and not (n_columns or 0) > 1 else matrix
        if matrix.ndim != 2 or matrix.shape != (n_rows, n_columns or matrix.shape[1]):
            wanted = f"{n_rows}, {n_columns or 'k'}" if self._vectorized else f"{n_columns or 'k'},"
            # A function of one solution gives a number, or a whole row of the batch, for each.
            for_one = returned[-1:] in ((), (self.n_var,)) or returned == (n_columns,)
            on_its_side = returned == (n_columns, n_rows)
            raise ObjectiveError(
                f"your function {self.name} gave {what} of shape {returned}, not ({wanted}); "
                + ("return one row a solution" if self._vectorized else "return one number each")
                + self._calling_advice(n_rows, self._vectorized and for_one and not on_its_side)
            )
        return np.ascontiguousarray(matrix)


def _no_column(parts: Any, n_rows: int) -> bool:
    return not any(isinstance(part, np.ndarray) and part.shape == (n_rows,) for part in parts)


def _copied(answer: Any) -> Any:
    if isinstance(answer, tuple):
        return tuple(map(_copied, answer))
    if is_scipys(answer):
        return answer.toarray()
    return answer.copy() if isinstance(answer, np.ndarray | list) else answer
