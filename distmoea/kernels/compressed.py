"""Compressed sparse rows: row i has `values` in `columns`, from `starts[i]` to `starts[i + 1]`."""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.jit import kernel
from distmoea.kernels.vecmath import clip

Compressed = tuple[Ints, Ints, Floats]


@kernel
def gathered(starts: Ints, columns: Ints, values: Floats, rows: Ints) -> Compressed:
    ends = np.zeros(rows.size + 1, np.int64)
    for i, row in enumerate(rows):
        ends[i + 1] = ends[i] + starts[row + 1] - starts[row]
    new_columns, new_values = np.empty(ends[-1], np.int64), np.empty(ends[-1])
    for i, row in enumerate(rows):
        into, out_of = np.uint64(ends[i]), np.uint64(starts[row])
        for k in range(np.uint64(ends[i + 1] - ends[i])):
            new_columns[into + k], new_values[into + k] = columns[out_of + k], values[out_of + k]
    return ends, new_columns, new_values


@kernel
def block(starts: Ints, columns: Ints, values: Floats, wanted: Ints) -> Floats:
    """The columns `wanted` as a dense matrix. Ascending ones take a single pass."""
    dense = np.zeros((starts.size - 1, wanted.size))
    for i in range(len(dense)):
        k, end, last = np.uint64(starts[i]), np.uint64(starts[i + 1]), 0
        for j in range(wanted.size):
            if wanted[j] < last:
                k = np.uint64(starts[i])
            last = wanted[j]
            while k < end and columns[k] < last:
                k += np.uint64(1)
            if k < end and columns[k] == last:
                dense[i, j] = values[k]
    return dense


@kernel
def compressed(dense: Floats, places: Ints) -> Compressed:
    """The non-zeros of a matrix whose columns stand at `places`."""
    count = 0
    for i in range(len(dense)):
        for j in range(places.size):
            count += dense[i, j] != 0
    starts, k = np.zeros(len(dense) + 1, np.int64), np.uint64(0)
    columns, values = np.empty(count + 1, np.int64), np.empty(count + 1)
    for i in range(len(dense)):
        for j in range(places.size):
            columns[k], values[k] = places[j], dense[i, j]
            k += np.uint64(dense[i, j] != 0)
        starts[i + 1] = k
    return starts, columns[:count], values[:count]


@kernel
def repaired(starts: Ints, columns: Ints, values: Floats, box: Floats, whole: Bools) -> Compressed:
    """Clipped to `box`, rounded in the `whole` columns, and without what is then zero."""
    ends, count = np.zeros(starts.size, np.int64), np.uint64(0)
    new_columns, new_values = np.empty(columns.size, np.int64), np.empty(values.size)
    for i in range(starts.size - 1):
        for k in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            j = np.uint64(columns[k])
            value = clip(values[k], box[0, j], box[1, j])
            new_columns[count], new_values[count] = j, np.floor(value + 0.5) if whole[j] else value
            count += np.uint64(new_values[count] != 0)
        ends[i + 1] = count
    return ends, new_columns[:count], new_values[:count]


@kernel
def union(starts: Ints, columns: Ints, first: Ints, most: int) -> Ints:
    """The ascending columns of `first` and of all rows, or more than `most` of them."""
    known = first
    for i in range(starts.size - 1):
        row, n_new, k = columns[starts[i] : starts[i + 1]], 0, 0
        for column in row:
            while k < known.size and known[k] < column:
                k += 1
            n_new += k == known.size or known[k] != column
        if n_new:
            merged, j, k = np.empty(known.size + n_new, np.int64), 0, 0
            for place in range(merged.size):
                own = known[k] if k < known.size else 2**62
                other = row[j] if j < row.size else 2**62
                merged[place], j, k = min(own, other), j + (other <= own), k + (own <= other)
            known = merged
        if known.size > most:
            break
    return known


@kernel
def product(starts: Ints, columns: Ints, values: Floats, matrix: Floats) -> Floats:
    """The rows times `matrix`."""
    result = np.zeros((starts.size - 1, matrix.shape[1]))
    for i in range(len(result)):
        for k in range(starts[i], starts[i + 1]):
            value, row = values[k], matrix[columns[k]]
            for j in range(row.size):
                result[i, j] += value * row[j]
    return result
