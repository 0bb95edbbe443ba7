"""Distances between points, in objective space and in decision space."""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats
from distmoea.kernels.intrinsics import add, greatest, least
from distmoea.kernels.jit import kernel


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


@kernel
def epsilon_gaps(F: Floats) -> tuple[Floats, Floats]:
    """Entry (i, j) is the largest of F[i] - F[j]; and the largest size in each column."""
    gaps, largest, columns = np.full((len(F), len(F)), -np.inf), np.zeros(len(F)), F.T.copy()
    for i in range(len(F)):
        for m in range(len(columns)):
            value = F[i, m]
            for j in range(len(F)):
                gaps[i, j] = greatest(gaps[i, j], value - columns[m, j])
        for j in range(len(F)):
            largest[j] = greatest(largest[j], abs(gaps[i, j]))
    return gaps, largest
