"""Distances between points, in objective space and in decision space."""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats
from distmoea.kernels.intrinsics import add, greatest, least
from distmoea.kernels.jit import kernel

_BLOCK = 512  # reference points whose running sums fit in the first-level cache


@kernel
def nearest_squared(F: Floats, front_columns: Floats) -> tuple[Floats, Floats, Floats]:
    """Least squared distances between points `F` and a front given as one row an objective.

    Returns them from each front point, the same counting only where `F` is worse, and from each
    point of `F`.
    """
    n_obj, size = front_columns.shape
    to_set, to_set_worse = np.full(size, np.inf), np.full(size, np.inf)
    to_front = np.full(len(F), np.inf)
    plain, worse = np.zeros(_BLOCK), np.zeros(_BLOCK)
    for start in range(0, size, _BLOCK):
        best, best_worse = to_set[start : start + _BLOCK], to_set_worse[start : start + _BLOCK]
        for i in range(len(F)):
            for m in range(n_obj):
                value, column = F[i, m], front_columns[m, start : start + _BLOCK]
                for j in range(best.size):
                    gap = value - column[j]
                    plain[j] = gap * gap + (plain[j] if m else 0.0)
                    worse[j] = gap * greatest(gap, 0.0) + (worse[j] if m else 0.0)
            nearest = to_front[i]
            for j in range(best.size):
                best[j], best_worse[j] = least(best[j], plain[j]), least(best_worse[j], worse[j])
                nearest = least(nearest, plain[j])
            to_front[i] = nearest
    return to_set, to_set_worse, to_front


@kernel
def nearest_city_block(F: Floats) -> Floats:
    """The city-block distance from each row to the nearest other row."""
    nearest = np.full(len(F), np.inf)
    for a in range(len(F)):
        for b in range(a):
            distance = 0.0
            for m in range(F.shape[1]):
                distance += abs(F[a, m] - F[b, m])
            nearest[a], nearest[b] = least(nearest[a], distance), least(nearest[b], distance)
    return nearest


@kernel
def squared_distances_to(X: Floats, point: Floats) -> Floats:
    """The squared Euclidean distance of each row from `point`."""
    distances = np.empty(len(X))
    for i in range(len(X)):
        total = 0.0
        for j in range(point.size):
            total = add(total, (X[i, j] - point[j]) ** 2)
        distances[i] = total
    return distances


@kernel
def hamming_distances_to(masks: Bools, mask: Bools) -> Floats:
    """The number of bits in which each row differs from `mask`."""
    distances = np.empty(len(masks))
    for i in range(len(masks)):
        total = np.int32(0)
        for j in range(mask.size):
            total = np.int32(total + (masks[i, j] ^ mask[j]))
        distances[i] = total
    return distances


@kernel
def shifted_distances(F: Floats) -> Floats:
    """Entry (i, j) is the length of max(F[j] - F[i], 0); the diagonal is infinite."""
    squares, columns = np.zeros((len(F), len(F))), F.T.copy()
    for i in range(len(F)):
        for m in range(len(columns)):
            for j in range(len(F)):
                squares[i, j] += greatest(columns[m, j] - F[i, m], 0.0) ** 2
        squares[i, i] = np.inf
    return np.sqrt(squares)
