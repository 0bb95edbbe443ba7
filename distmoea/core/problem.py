"""The base of all problems."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from distmoea.core.errors import InputError
from distmoea.core.noise import fixed_seeds
from distmoea.core.objectives import Objectives
from distmoea.core.population import Population
from distmoea.core.space import Kind, Space
from distmoea.core.sparse import Rows, SparseRows, dense, is_scipys
from distmoea.core.stream import Stream
from distmoea.kernels.arrays import Floats, Ints

_OPTIONAL = ("gradients", "loss_gradients")


class Problem:
    """Objectives to minimise within bounds. A subclass defines at least `objectives`."""

    name = "problem"
    # Stands in for the maxima of an unknown front where HV is normalised.
    hv_corner: tuple[float, ...] | None = None
    # False for a user's problem, of whose scale, noise and front nothing may be assumed.
    built_in = False
    # What the user should know about how the problem was made.
    notes: Sequence[str] = ()
    # In exports, in place of x1, x2, ...
    variable_names: Sequence[str] | None = None
    # About how many multiplications with its data an evaluation takes, for estimates of time.
    _n_products = 0
    # Whether a batch costs what its rows cost one at a time.
    _row_by_row = False
    _objective_names: Sequence[str] | None = None

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        n_obj: int,
        *,
        n_constraints: int = 0,
        kinds: Kind | Sequence[Kind] = "real",
    ) -> None:
        self.space = Space(lower, upper, n_obj, n_constraints, kinds)
        own = (
            name for name in _OPTIONAL if getattr(type(self), name) is not getattr(Problem, name)
        )
        self.space.offers = frozenset(own)
        self._goals = Objectives.checked(self.n_obj, self._objective_names)

    @property
    def lower(self) -> Floats:
        return self.space.lower.copy()

    @property
    def upper(self) -> Floats:
        return self.space.upper.copy()

    @property
    def n_var(self) -> int:
        return self.space.n_var

    @property
    def n_obj(self) -> int:
        return self.space.n_obj

    @property
    def names(self) -> tuple[str, ...]:
        """Of the objectives."""
        return self._goals.names

    def __repr__(self) -> str:
        return f"<{self.name}: {self.n_var} variables, {self.n_obj} objectives>"

    def evaluate(self, X: ArrayLike) -> Floats:
        """The objectives (n, n_obj) of a repaired copy of `X` (n, n_var), which may be sparse."""
        batch: Any = SparseRows.of(X) if is_scipys(X) else np.array(X, float, order="C", ndmin=2)
        if batch.shape[1:] != (self.n_var,):
            raise InputError(
                f"{self.name} takes X of shape (n, {self.n_var}), not {np.shape(X)}; "
                "give one solution a row"
            )
        if np.isnan(batch.values if is_scipys(X) else batch).any():
            raise InputError("X holds NaN; give a number for every variable")
        F = np.vstack([self._assess(part).F for part in self.unmistakable(batch)])
        return self._goals.flipped(F)

    def reference_front(self) -> Floats | None:
        """Points of the true front, or None if it is not known. Algorithms never see them."""
        return None

    @cached_property
    def scoring_front(self) -> Floats | None:
        """The reference front as minimised. Made once, from a fixed seed: it may be a sample."""
        with fixed_seeds():
            front = self.reference_front()
        return None if front is None else self._goals.flipped(front)

    def unmistakable(self, X: Floats) -> list[Floats]:
        """`X` in parts, at least one of which has a shape that shows rows taken for columns."""
        return [X]

    def objectives(self, X: Floats) -> Floats:
        """The objectives of repaired rows."""
        raise NotImplementedError(f"{type(self).__name__} must define objectives(self, X)")

    def constraints(self, X: Floats) -> Floats:
        """Shape (n, n_constraints); a row is feasible where all are at most 0."""
        raise NotImplementedError(f"{type(self).__name__} must define constraints(self, X)")

    def repair(self, X: Floats) -> Floats:
        """The vectors that are evaluated and stored in place of `X`, which may be overwritten."""
        # Not a kernel: an evaluation actor would spend a second loading its first.
        np.fmin(np.fmax(X, self.space.lower, out=X), self.space.upper, out=X)
        if self.space.discrete.size:
            X[:, self.space.discrete] = np.floor(X[:, self.space.discrete] + 0.5)
        return X

    def sample(self, count: int, rng: Stream) -> Floats:
        """A start population for algorithms that have no start of their own."""
        return self.space.uniform(count, rng)

    def annotations(self, X: Floats) -> dict[str, Floats]:
        """Further figures of finished solutions, which no algorithm sees."""
        return {}

    def gradients(self, X: Floats, objectives: Ints) -> Floats:
        """Optional: for each row, the gradient of the objective `objectives[row]`."""
        raise NotImplementedError

    def loss_gradients(self, X: Floats, batch_size: int, rng: Stream) -> Floats:
        """Optional: the gradient of a training loss on a random batch of its data."""
        raise NotImplementedError

    def _repaired(self, X: Rows) -> Any:
        """Sparse rows stay so if the problem takes them."""
        if isinstance(X, SparseRows) and "sparse" in self.space.offers:
            return self.space.repaired(X)
        return self.repair(dense(X))

    def _assess(self, X: Floats) -> Population:
        """One evaluation of each row: repair, objectives, constraints."""
        X = self.repair(X) if type(X) is np.ndarray else self._repaired(X)
        F = self.objectives(X)
        if self.space.n_constraints:
            return Population(X, F, np.maximum(self.constraints(X), 0).sum(axis=1))
        return Population(X, F, np.zeros(len(X)))
