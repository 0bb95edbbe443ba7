"""Solutions held by their non-zeros, and what can be done with rows of either form."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from distmoea.kernels import compressed, rows
from distmoea.kernels.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class SparseRows:
    """Compressed sparse rows with ascending columns. They are never changed.

    `X[rows]` is sparse again. `X[row]`, `X[row, columns]` and `X[:, columns]` are numpy's.
    scipy's own class takes longer to make than a batch takes to evaluate.
    """

    starts: Ints
    columns: Ints
    values: Floats
    width: int

    @staticmethod
    def of(X: Any) -> "SparseRows":
        """From a dense matrix or one of scipy's."""
        if isinstance(X, SparseRows):
            return X
        if is_scipys(X):
            X = X.reshape(1, -1).tocsr() if X.ndim == 1 else X.tocsr(copy=True)
            X.sum_duplicates()
            starts, columns = X.indptr.astype(np.int64), X.indices.astype(np.int64)
            return SparseRows(starts, columns, X.data.astype(float), X.shape[1]).without_zeros()
        places = np.flatnonzero(X != 0)
        starts = places.searchsorted(np.arange(len(X) + 1) * X.shape[1])
        return SparseRows(starts, places % X.shape[1], X.ravel()[places], X.shape[1])

    @staticmethod
    def spread(block: Floats, columns: Ints, width: int) -> "SparseRows":
        """Rows that have `block` in the ascending `columns`."""
        return SparseRows(*compressed.compressed(block, columns), width)

    @property
    def arrays(self) -> compressed.Compressed:
        return self.starts, self.columns, self.values

    @property
    def shape(self) -> tuple[int, int]:
        return len(self), self.width

    @property
    def size(self) -> int:
        """The values that it stores."""
        return self.values.size

    def __len__(self) -> int:
        return self.starts.size - 1

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, tuple):
            chosen, columns = index
            columns = np.arange(*columns.indices(self.width)) if type(columns) is slice else columns
            is_one = type(chosen) is not slice
            starts = self.starts[chosen : chosen + 2] if is_one else self.starts
            block = compressed.block(starts, self.columns, self.values, columns)
            return block[0] if is_one else block
        if isinstance(index, int | np.integer):
            return dense(self[index : index + 1])[0]
        if isinstance(index, slice):
            first, last, _ = index.indices(len(self))
            starts = self.starts[first : max(first, last) + 1]
            stored = slice(starts[0], starts[-1])
            return SparseRows(
                starts - starts[0], self.columns[stored], self.values[stored], self.width
            )
        chosen = np.flatnonzero(index) if index.dtype == bool else np.ascontiguousarray(index)
        return SparseRows(*compressed.gathered(*self.arrays, chosen), self.width)

    def copy(self) -> "SparseRows":
        return self

    def owners(self) -> Ints:
        """The row of each value."""
        return np.repeat(np.arange(len(self)), np.diff(self.starts))

    def storing(self, columns: Ints) -> "SparseRows":
        """With an entry in each of `columns`, even if it is zero."""
        held = self.owners() * self.width + self.columns
        places = np.union1d(held, np.arange(len(self))[:, None] * self.width + columns)
        values = np.zeros(places.size)
        values[places.searchsorted(held)] = self.values
        starts = places.searchsorted(np.arange(len(self) + 1) * self.width)
        return SparseRows(starts, places % self.width, values, self.width)

    def without_zeros(self) -> "SparseRows":
        if (kept := self.values != 0).all():
            return self
        starts = self.starts - np.flatnonzero(~kept).searchsorted(self.starts)
        return SparseRows(starts, self.columns[kept], self.values[kept], self.width)

    def to_scipy(self) -> Any:
        """A `csr_array` of its own."""
        from scipy.sparse import csr_array

        index = np.int32 if self.values.size < 2**31 else np.int64
        parts = self.values.copy(), self.columns.astype(index), self.starts.astype(index)
        return csr_array(parts, self.shape)


Rows: TypeAlias = Floats | SparseRows


def is_scipys(X: Any) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(X)


def dense(X: Rows) -> Floats:
    if not isinstance(X, SparseRows):
        return X
    whole = np.zeros(X.shape)
    whole[X.owners(), X.columns] = X.values
    return whole


def stacked(parts: Sequence[Rows]) -> Any:
    """One below the other; sparse if any of them is."""
    if len(parts) == 1:
        return parts[0]
    if not any(isinstance(part, SparseRows) for part in parts):
        return np.concatenate(parts)  # type: ignore[arg-type]
    held = [SparseRows.of(part) for part in parts]
    starts = np.concatenate([[0], *(np.diff(part.starts) for part in held)]).cumsum()
    columns = np.concatenate([part.columns for part in held])
    values = np.concatenate([part.values for part in held])
    return SparseRows(starts, columns, values, held[0].width)


def n_nonzero(X: Rows) -> Ints:
    """In each row."""
    return np.diff(X.starts) if isinstance(X, SparseRows) else (X != 0).sum(axis=1)


def product(X: Rows, matrix: Floats) -> Floats:
    """`X @ matrix`, with the same bits for both forms."""
    if isinstance(X, SparseRows):
        return compressed.product(*X.arrays, matrix)
    return rows.sparse_product(X, matrix)


def row_keys(X: Rows) -> list[bytes]:
    """Equal for equal rows of one form."""
    if not isinstance(X, SparseRows):
        return [(x + 0.0).tobytes() for x in X]
    spans = pairwise(X.starts)
    return [X.columns[a:b].tobytes() + X.values[a:b].tobytes() for a, b in spans]
