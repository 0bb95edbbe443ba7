"""New rows as changes to old ones, in the form that those have.

Sparse rows go through the same kernels as dense ones, in a window: the few columns that matter.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from distmoea.algorithms.operators import probing
from distmoea.algorithms.sparse.probe_emt import probes
from distmoea.core.sparse import Rows, SparseRows
from distmoea.kernels import compressed
from distmoea.kernels.arrays import Floats, Ints

_WINDOW_VALUES, _SPARSE_BLOCK = 2**20, 256


def probed_rows(base: Rows, variables: Ints, values: Floats) -> Any:
    """A copy of `base` for each of `variables`, with that one at its value."""
    return _applied(probes.probed_rows, base, variables, values)


def merged_rows(base: Rows, variables: Ints, values: Floats, counts: Ints) -> Any:
    """Copies of `base` with the first `counts[i]` changes made."""
    return _applied(probes.merged_rows, base, variables, values, counts)


def changed(base: Rows, variables: Ints, values: Floats) -> Any:
    """Copies of `base` that have the rows of `values` in `variables`."""
    return _applied(_with_columns, base, variables, values)


def blocks(count: int, base: Rows) -> Iterator[Ints]:
    """0..count - 1 in batches of changes to `base`."""
    return probing.blocks(count, base.size + _SPARSE_BLOCK * isinstance(base, SparseRows))


class Window(NamedTuple):
    """The parents of the children `part`: rows of `X`, which has only the `columns`."""

    part: slice
    parents: Ints
    X: Floats
    columns: Ints
    # Of the whole rows, if they are sparse.
    width: int | None

    def rows(self, children: Floats) -> Rows:
        return SparseRows.spread(children, self.columns, self.width) if self.width else children


def windows(X: Rows, parents: Ints, columns: Ints, first: int = 0) -> Iterator[Window]:
    """For a child of each column of `parents`. Each has the ascending `columns` too, which for
    dense rows must be all."""
    count = parents.shape[1]
    if not isinstance(X, SparseRows):
        yield Window(slice(count), parents, X, columns, None)
        return
    distinct, places = np.unique(parents, return_inverse=True)
    used, most = X[distinct], _WINDOW_VALUES // count if count > 1 else X.width
    wider = compressed.union(used.starts, used.columns, columns, most := max(most, columns.size))
    if wider.size > most:
        yield from windows(X, parents[:, : count // 2], columns, first)
        yield from windows(X, parents[:, count // 2 :], columns, first + count // 2)
    else:
        part = slice(first, first + count)
        yield Window(part, places.reshape(parents.shape), used[:, wider], wider, X.width)


def _applied(make: Callable[..., Floats], base: Rows, variables: Ints, *arguments: Any) -> Rows:
    if not isinstance(base, SparseRows):
        return make(base[0], variables, *arguments)
    columns = distinct(base.columns, variables)
    block = make(base[0, columns], columns.searchsorted(variables), *arguments)
    return SparseRows.spread(block, columns, base.width)


def distinct(*lists: Ints) -> Ints:
    """Their ascending union, in a fraction of `numpy.union1d`'s time."""
    ordered = np.sort(np.concatenate(lists))
    return ordered[np.append(True, ordered[1:] != ordered[:-1])[: ordered.size]]


def _with_columns(x: Floats, variables: Ints, values: Floats) -> Floats:
    """`variables` ascend."""
    if variables.size == x.size:
        return np.array(values, order="C")
    X = np.tile(x, (len(values), 1))
    X[:, variables] = values
    return X
