"""Where the archive keeps its members' variables, whole or by their non-zeros."""

from typing import Any

import numpy as np

from distmoea.core.sparse import Rows, SparseRows, dense
from distmoea.kernels import rows
from distmoea.kernels.arrays import Ints


class DenseShelf:
    """The member in a slot is row `row_of[slot]` of `X`."""

    def __init__(self, n_slots: int, n_var: int) -> None:
        self.X: Any = np.zeros((n_slots, n_var))
        self.row_of, self._members = np.arange(n_slots), np.arange(0)

    def __getstate__(self) -> dict[str, Any]:
        """Only the members' non-zeros, or checkpoints would take more memory than the run."""
        members = {}
        for slot in self._members:
            stored = self.X[slot].view(np.int64) != 0
            members[slot] = np.packbits(stored), self.X[slot, stored]
        return vars(self) | {"X": (self.X.shape, members)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        shape, members = state["X"]
        vars(self).update(state, X=np.zeros(shape))
        for slot, (stored, values) in members.items():
            self.X[slot, np.unpackbits(stored, count=shape[1]).view(bool)] = values

    def put(self, slots: Ints, source: Rows, chosen: Ints, members: Ints) -> None:
        """Fill `slots` with rows of `source`. `members` are all slots that are then in use."""
        rows.copy_rows(self.X, slots, dense(source), chosen)
        self._members = members


class SparseShelf:
    """The same, with newcomers appended. Former members are dropped when the room is used up."""

    def __init__(self, n_slots: int, n_var: int) -> None:
        self.X: Any = SparseRows.of(np.empty((0, n_var)))
        self.row_of, self._room = np.zeros(n_slots, np.int64), self.X.arrays[1:]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_room": self.X.arrays[1:]}

    def put(self, slots: Ints, source: Rows, chosen: Ints, members: Ints) -> None:
        new, held = SparseRows.of(source[chosen]), self.X
        is_full = held.values.size + new.values.size > self._room[0].size
        if is_full or len(held) > 4 * self.row_of.size:
            staying = np.setdiff1d(members, slots, assume_unique=True)
            held, self.row_of[staying] = held[self.row_of[staying]], np.arange(staying.size)
            size = 3 * (held.values.size + new.values.size)
            self._room = np.empty(size, np.int64), np.empty(size)
            self._room[0][: held.size], self._room[1][: held.size] = held.columns, held.values
        (columns, values), first = self._room, held.values.size
        last = first + new.values.size
        columns[first:last], values[first:last] = new.columns, new.values
        starts = np.append(held.starts, first + new.starts[1:])
        self.row_of[slots] = len(held) + np.arange(slots.size)
        self.X = SparseRows(starts, columns[:last], values[:last], held.width)
