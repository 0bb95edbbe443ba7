"""An archive several times the size of the result, and the choice of the result from it."""

import numpy as np

from distmoea.algorithms.sparse.probe_emt import archives
from distmoea.algorithms.sparse.probe_emt.shelves import DenseShelf, SparseShelf
from distmoea.core.population import Population
from distmoea.kernels import truncation
from distmoea.kernels.arrays import Bools, Floats, Ints


class Archive:
    """Distinct non-dominated solutions of the least violation so far.

    Beyond `capacity` it keeps the best of each small cone of directions in objective space.
    """

    def __init__(
        self, n_var: int, n_obj: int, capacity: int, largest_batch: int, *, sparse: bool = False
    ) -> None:
        self._capacity, self.violation = capacity, np.inf
        self._n_slots = capacity + capacity // 2 + largest_batch + n_obj
        self.shelf = (SparseShelf if sparse else DenseShelf)(self._n_slots, n_var)
        self._columns = np.full((n_obj, self._n_slots), np.inf)
        self._top, self._resolution = 0, float(capacity)

    def slots(self) -> Ints:
        return (self._columns[0, : self._top] < np.inf).nonzero()[0]

    def take(self, slots: Ints) -> Population:
        X = self.shelf.X[self.shelf.row_of[slots]]
        return Population(X, self.objectives(slots), np.full(slots.size, self.violation))

    def offer(self, batch: Population, hopeful: Bools | bool = True) -> Bools:
        """Returns which rows entered. Those that are not `hopeful` are known to be dominated."""
        if (least := batch.violation.min()) < self.violation:
            self.violation, self._top, hopeful = least, 0, True
        candidates = ((batch.violation == self.violation) & hopeful).nonzero()[0]
        if self._top + candidates.size > self._n_slots:
            self._make_room(candidates.size)
        slots, self._top = archives.offer(batch.F, candidates, self._columns, self._top)
        if (entered := slots >= 0).any():
            self.shelf.put(slots[entered], batch.X, entered.nonzero()[0], self.slots())
        return entered

    def representatives(self, count: int, *, by_direction: bool) -> Population:
        """The best in each objective, and others that leave no member far from one of them."""
        slots = self.slots()
        if slots.size <= count:
            return self.take(slots)
        Y = _scaled(self.objectives(slots))
        if not by_direction or count < 2 * Y.shape[1]:
            return self.take(slots[truncation.truncate(Y, count)])
        chosen = _along_curve(Y, count) if Y.shape[1] == 2 else self._over_surface(Y, count)
        return self.take(slots[chosen])

    def objectives(self, slots: Ints) -> Floats:
        return np.ascontiguousarray(self._columns.take(slots, axis=1).T)

    def _make_room(self, needed: int) -> None:
        slots = self.slots()
        if slots.size + needed > self._n_slots:
            kept, self._resolution = _thinned(
                _scaled(self.objectives(slots)), self._capacity, self._resolution
            )
            self._columns[:, np.delete(slots, kept)] = np.inf

    def _over_surface(self, Y: Floats, count: int) -> Ints:
        even, _ = _thinned(Y, self._capacity, self._resolution)
        even = even if even.size > count else np.arange(len(Y))
        corners = np.unique(_corners(Y[even]))
        spread = np.flatnonzero(truncation.truncate(Y[even], count))
        first = np.append(corners, np.setdiff1d(spread, corners))[:count]
        return even[np.unique(archives.settle(Y[even], first, corners.size, 15))]


def _scaled(F: Floats) -> Floats:
    ideal, ranges = archives.extent(F)
    return (F - ideal) / np.where(ranges > 0, ranges, 1)


def _directions(Y: Floats) -> Floats:
    return Y / np.maximum(Y.sum(axis=1, keepdims=True), 1e-300)


def _corners(Y: Floats) -> Ints:
    """The least in each objective; among equals, the least in their sum."""
    return (Y + 1e-9 * Y.sum(axis=1, keepdims=True)).argmin(axis=0)


def _thinned(Y: Floats, count: int, resolution: float) -> tuple[Ints, float]:
    """The corners and up to `count` more, and the resolution that told directions apart."""
    directions, sums = np.ascontiguousarray(_directions(Y)[:, 1:]), Y.sum(axis=1)
    resolution = min(resolution * 1.1, 1e9)
    while (kept := archives.best_in_cells(directions, sums, resolution)).size > count:
        resolution *= min((count / kept.size) ** (1 / directions.shape[1]), 0.97)
    return np.union1d(kept, _corners(Y)), resolution


def _along_curve(Y: Floats, count: int) -> Ints:
    """Evenly spaced in the geometric mean of distance and turn of direction.

    That minimises the mean distance to the nearest chosen point over evenly spread directions.
    """
    order = Y[:, 0].argsort()
    lengths = np.sqrt(
        np.hypot(*np.diff(Y[order], axis=0).T) * abs(np.diff(_directions(Y[order])[:, 0]))
    )
    for _ in range(4):  # a gap in the front is worth one interval, however wide
        lengths = np.minimum(lengths, lengths.sum() / (count - 1))
    places = np.append(0, lengths.cumsum())
    nearest = np.interp(np.linspace(0, places[-1], count), places, np.arange(len(Y))).round()
    return order[np.unique(nearest.astype(np.int64))]
