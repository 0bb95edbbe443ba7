"""All that an algorithm may know of a problem."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from distmoea.core import limits
from distmoea.core.errors import InputError, unknown_name
from distmoea.core.sparse import SparseRows
from distmoea.core.stream import Stream
from distmoea.kernels import compressed, random, rows
from distmoea.kernels.arrays import Floats

Kind = Literal["real", "integer", "binary"]


class Space:
    """Bounds and kinds of the variables, and the numbers of objectives and constraints."""

    _within: Floats | None = None

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        n_obj: int,
        n_constraints: int = 0,
        kinds: Kind | Sequence[Kind] = "real",
    ) -> None:
        _checked_count("the number of variables", max(np.size(lower), 1), 1, limits.VARIABLES)
        self.box = _checked_box(lower, upper)
        self.n_var: int = self.box.shape[1]
        self.n_obj = _checked_count("n_obj", n_obj, 2, limits.OBJECTIVES)
        self.n_constraints = _checked_count("n_constraints", n_constraints, 0, limits.VARIABLES)
        # The problem's optional methods, and "sparse" if it evaluates `SparseRows` as they are.
        self.offers: frozenset[str] = frozenset()
        named = np.atleast_1d(kinds)
        if named.shape not in ((1,), (self.n_var,)):
            raise InputError(f"give one kind for all variables or {self.n_var}, not {named.size}")
        self.kinds = frozenset(map(str, np.unique(named)))
        for kind in self.kinds - set(get_args(Kind)):
            raise InputError(unknown_name("kind of variable", kind, get_args(Kind)))
        self.binary = np.flatnonzero(np.broadcast_to(named == "binary", self.n_var))
        self.is_whole = np.broadcast_to(named != "real", self.n_var).copy()
        self.discrete = np.flatnonzero(self.is_whole)
        self._narrow_to_whole_numbers()
        self.span: Floats = self.upper - self.lower
        self.never_zero = np.flatnonzero((self.lower > 0) | (self.upper < 0))

    @cached_property
    def lower(self) -> Floats:
        return self.box[0]

    @cached_property
    def upper(self) -> Floats:
        return self.box[1]

    def uniform(self, count: int, rng: Stream) -> Floats:
        """`count` points uniform within the bounds."""
        return random.uniform_rows(count, self.lower, self.upper, rng.key())

    def clip(self, X: Floats) -> Floats:
        """Limit `X` to the bounds, in place."""
        if self._within is None or (X is not self._within and X.base is not self._within):
            rows.clip_rows(X, self.lower, self.upper)
        return X

    @contextmanager
    def _vouching_for(self, X: Floats) -> Iterator[None]:
        """Meanwhile `clip` need not read `X`, which can be a fifth of a generation's work."""
        self._within = X
        try:
            yield
        finally:
            vars(self).pop("_within", None)  # a trace of it would change the problem's run ids

    def repaired(self, X: SparseRows) -> SparseRows:
        """Within the bounds, and whole where that is required."""
        if self.never_zero.size:
            X = X.storing(self.never_zero)
        return SparseRows(*compressed.repaired(*X.arrays, self.box, self.is_whole), X.width)

    def _narrow_to_whole_numbers(self) -> None:
        self.lower[self.discrete] = np.ceil(self.lower[self.discrete]) + 0.0
        self.upper[self.discrete] = np.floor(self.upper[self.discrete])
        self.lower[self.binary] = np.maximum(self.lower[self.binary], 0)
        self.upper[self.binary] = np.minimum(self.upper[self.binary], 1)
        for index in np.flatnonzero(self.lower > self.upper):
            raise InputError(
                f"the bounds of variable {index} hold no value of its kind; widen them"
            )


def _checked_box(lower: ArrayLike, upper: ArrayLike) -> Floats:
    try:
        box = np.array(np.broadcast_arrays(np.asarray(lower, float), np.asarray(upper, float)))
    except (TypeError, ValueError) as error:
        raise InputError(f"lower and upper must be numbers of equal count: {error}") from None
    if box.ndim != 2 or box.size == 0:
        raise InputError("lower and upper must list one number a variable, as in [0.0] * n_var")
    for index in np.flatnonzero(~(np.abs(box) < 1e150).all(axis=0)):
        raise InputError(f"the bounds of variable {index} must be finite, not {box[:, index]}")
    for index in np.flatnonzero(box[0] > box[1]):
        raise InputError(f"lower exceeds upper for variable {index}, {box[:, index]}; swap them")
    return box


def _checked_count(name: str, value: object, least: int, most: int) -> int:
    if type(value) is bool or not isinstance(value, int | np.integer) or not least <= value <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)
