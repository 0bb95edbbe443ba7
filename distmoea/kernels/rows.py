"""Moving, clipping and screening the rows of a population."""

import numpy as np

from distmoea.kernels.arrays import Array, Bools, Floats, Ints
from distmoea.kernels.intrinsics import float_bits, greatest, least
from distmoea.kernels.jit import kernel
from distmoea.kernels.random import subkey
from distmoea.kernels.threads import filling
from distmoea.kernels.vecmath import clip

_STRETCH = 8192  # columns whose bounds stay in the cache from row to row
# From this size on, a value is a stand-in for infinity. Taken at its word, it would overflow in
# squares and sums, or round every other solution's distances to nothing.
PENALTY = 1e30


@kernel
def copy_rows(target: Array, slots: Ints, source: Array, rows: Ints) -> None:
    """`target[slots] = source[rows]` without the temporary."""
    for i in range(slots.size):
        into, out_of = target[slots[i]], source[rows[i]]
        for j in range(into.size):
            into[j] = out_of[j]


@kernel
def vacancies(survivors: Ints, n_members: int) -> tuple[Ints, Ints, Ints]:
    """Seat the newcomers among `survivors` in the slots of the members that did not survive.

    Returns the slots, the newcomer for each, and the survivor that every slot then holds.
    """
    seated = np.full(n_members, -1)
    slots, newcomers = np.empty(n_members, np.int64), np.empty(n_members, np.int64)
    for row in survivors:
        if row < n_members:
            seated[row] = row
    slot = count = 0
    for row in survivors:
        if row >= n_members:
            while seated[slot] >= 0:
                slot += 1
            seated[slot], slots[count], newcomers[count] = row, slot, row - n_members
            count += 1
    return slots[:count], newcomers[:count], seated


@kernel
def clip_rows(X: Floats, lower: Floats, upper: Floats) -> None:
    """Limit every row to the bounds, in place."""
    for start in range(0, lower.size, _STRETCH):
        low, high = lower[start : start + _STRETCH], upper[start : start + _STRETCH]
        for i in range(len(X)):
            # Most rows are within bounds, and only reading them is half the memory traffic.
            values, changes = X[i, start : start + _STRETCH], 0
            for j in range(low.size):
                changes |= float_bits(values[j]) ^ float_bits(clip(values[j], low[j], high[j]))
            for j in range(low.size if changes else 0):
                values[j] = clip(values[j], low[j], high[j])


@filling(lambda _, mask: np.empty(mask.shape))
@kernel
def masked_rows(X: Floats, begin: int, end: int, values: Floats, mask: Bools) -> None:
    """`values` where `mask` is set and 0 elsewhere. One row of values may serve all masks."""
    for i in range(begin, end):
        row = values[i % len(values)]
        for j in range(mask.shape[1]):
            value = row[j]
            X[i, j] = value if mask[i, j] else 0.0


@filling(lambda values, _, width: np.empty((len(values), width)))
@kernel
def scattered_rows(
    X: Floats, begin: int, end: int, values: Floats, columns: Ints, width: int
) -> None:
    """Rows of `width` zeros that hold `values` in `columns`."""
    for i in range(begin, end):
        for j in range(width):
            X[i, j] = 0
        for j in range(columns.size):
            X[i, np.uint64(columns[j])] = values[i, j]


@kernel
def column_ranges(X: Floats, rows: Ints) -> tuple[Floats, Floats]:
    """The least and the greatest value of each column among `rows`."""
    low, high = np.full(X.shape[1], np.inf), np.full(X.shape[1], -np.inf)
    for row in rows:
        for j in range(low.size):
            low[j], high[j] = least(low[j], X[row, j]), greatest(high[j], X[row, j])
    return low, high


@kernel
def group_means(X: Array, groups: Ints, sizes: Ints) -> Floats:
    """For each row, the mean of the columns in each group."""
    means = np.zeros((len(X), sizes.size))
    # Rows are the inner loop, because sums in one row wait for each other.
    for first in range(0, len(X), 8):
        for j in range(groups.size):
            group = np.uint64(groups[j])
            for i in range(np.uint64(first), np.uint64(min(first + 8, len(X)))):
                means[i, group] += X[i, j]
    for i in range(len(X)):
        for number in range(sizes.size):
            means[i, number] /= sizes[number]
    return means


@kernel
def screen(F: Floats, violation: Floats, worst: Floats) -> int:
    """Give rows with a NaN, infinity or `PENALTY` an infinite violation, and return their number.

    `worst` is raised to the largest value of each objective among the other rows.
    """
    n_invalid = 0
    for i in range(len(F)):
        valid = abs(violation[i]) < PENALTY
        for m in range(F.shape[1]):
            valid &= abs(F[i, m]) < PENALTY
        if valid:
            for m in range(F.shape[1]):
                worst[m] = max(worst[m], F[i, m])
        else:
            violation[i] = np.inf
            n_invalid += 1
    return n_invalid


@kernel
def fingerprints(X: Floats) -> Ints:
    """A 64-bit hash of each row; equal rows have equal ones."""
    hashes, factors = np.empty(len(X), np.int64), np.empty(X.shape[1], np.int64)
    for j in range(factors.size):
        factors[j] = subkey(0, j) | 1
    for i in range(len(X)):
        total = 0
        for j in range(factors.size):
            bits = float_bits(X[i, j] + 0.0)  # adding zero turns -0 into 0
            total += (bits ^ (bits >> 32)) * factors[j]
        hashes[i] = total
    return hashes


@kernel
def first_occurrences(items: Ints, known: Ints) -> Ints:
    """The positions of the items that are neither in `known` nor earlier in the list."""
    positions, count = np.empty(items.size, np.int64), 0
    for i in range(items.size):
        repeats = 0
        for j in range(known.size):
            repeats += known[j] == items[i]
        for j in range(i):
            repeats += items[j] == items[i]
        positions[count] = i
        count += repeats == 0
    return positions[:count]


@kernel
def steered(velocity: Floats, inertia: Floats, X: Floats, guide: Floats, pull: Floats) -> Floats:
    """`inertia * velocity + pull * (guide - X)`, with one inertia and one pull a row."""
    result = np.empty(X.shape)
    for i in range(len(X)):
        for j in range(X.shape[1]):
            result[i, j] = inertia[i] * velocity[i, j] + pull[i] * (guide[i, j] - X[i, j])
    return result


@kernel
def sparse_product(X: Array, matrix: Floats) -> Floats:
    """`X @ matrix`."""
    product = np.zeros((len(X), matrix.shape[1]))
    for i in range(len(X)):
        for j in range(X.shape[1]):
            value = X[i, j]
            if value != 0:
                for k in range(matrix.shape[1]):
                    product[i, k] += value * matrix[j, k]
    return product
