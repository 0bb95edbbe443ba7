"""Distance functions g of SMOP1-8.

The tail of a row begins at `start`. Its first `k` variables are the head, non-zero at the optimum.
"""

import math

import numpy as np

from distmoea.kernels.arrays import Floats
from distmoea.kernels.intrinsics import add, float_bits
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.ranks import kth_least
from distmoea.kernels.smop_terms import OPTIMUM, deceptive, multimodal
from distmoea.kernels.vecmath import sinpi_squared

# Stretches of this many variables are skipped where all are zero, as their terms are.
_STRETCH = 128


@inlined
def _unimodal_head(head: Floats) -> float:
    total = 0.0
    for j in range(head.size):
        total = add(total, (head[j] - OPTIMUM) ** 2)
    return total


@inlined
def _multimodal_sum(values: Floats, centre: float) -> float:
    total = 0.0
    for j in range(values.size):
        total = add(total, multimodal(values[j] - centre))
    return total


@inlined
def _is_zero(values: Floats) -> bool:
    bits = 0
    for j in range(values.size):
        bits |= float_bits(values[j])
    return bits == 0


@kernel
def smop1(X: Floats, start: int, k: int) -> Floats:
    g = np.empty(len(X))
    for i in range(len(X)):
        total = _unimodal_head(X[i, start : start + k])
        for first in range(start + k, X.shape[1], _STRETCH):
            stretch = X[i, first : first + _STRETCH]
            if stretch[0] != 0 or not _is_zero(stretch):
                total += _multimodal_sum(stretch, 0.0)
        g[i] = total
    return g


@kernel
def smop2(X: Floats, start: int, k: int) -> Floats:
    g = np.empty(len(X))
    for i in range(len(X)):
        total, rest = _multimodal_sum(X[i, start : start + k], OPTIMUM), X[i, start + k :]
        for j in range(rest.size):
            total = add(total, deceptive(rest[j]))
        g[i] = total
    return g


@kernel
def smop3(X: Floats, start: int, k: int) -> Floats:
    g = np.empty(len(X))
    for i in range(len(X)):
        total, rest = _unimodal_head(X[i, start : start + k]), X[i, start + k :]
        for block in range(0, rest.size, 10):
            squares = 0.0
            for j in range(block, min(block + 10, rest.size)):
                squares += rest[np.uint64(j)] ** 2
            # Compared after rounding, as in PlatEMO: a block of tiny values counts as all zero.
            penalty = 50 - squares
            total += penalty if penalty < 50 else 0.0
        g[i] = total
    return g


@kernel
def smop4(X: Floats, start: int, k: int) -> Floats:
    g, terms, limit = np.empty(len(X)), np.empty(X.shape[1] - start), 0.0
    for i in range(len(X)):
        tail = X[i, start:]
        for j in range(tail.size):
            terms[j] = deceptive(tail[j])
        limit = kth_least(terms, terms.size - k, limit)
        total, places = 0.0, terms.size - k
        for j in range(terms.size):
            total = add(total, terms[j] if terms[j] < limit else 0.0)
            places -= terms[j] < limit
        g[i] = total + places * limit
    return g


@kernel
def smop5(X: Floats, start: int, k: int) -> Floats:
    g = np.empty(len(X))
    for i in range(len(X)):
        total, n_nonzero, tail = 0.0, 0, X[i, start:]
        for j in range(tail.size):
            total = add(total, (tail[j] - OPTIMUM) ** 2 * multimodal(tail[j]))
            n_nonzero += tail[j] != 0
        g[i] = total + abs(k - n_nonzero)
    return g


@kernel
def smop6(X: Floats, start: int, k: int) -> Floats:
    """The sum of the terms that are among the `k` least, or whose variable is non-zero."""
    g, terms = np.empty(len(X)), np.empty(X.shape[1] - start)
    step, limit = 1 / (terms.size - 1), 1.0
    for i in range(len(X)):
        tail = X[i, start:]
        for j in range(tail.size):
            d = tail[j] - OPTIMUM
            terms[j] = d * d + np.int32(j) * step * sinpi_squared(6 * d)
        limit = kth_least(terms, k, limit)
        total, places, tied_zeros = 0.0, k, 0
        for j in range(terms.size):
            term = terms[j]
            total = add(total, term if (term < limit) | (tail[j] != 0) else 0.0)
            places -= term < limit
            tied_zeros += (term == limit) & (tail[j] == 0)
        j = 0
        while tied_zeros and places:  # ties go to the earlier variable
            if terms[j] == limit:
                total += limit if tail[j] == 0 else 0.0
                places -= 1
            j += 1
        g[i] = total
    return g


@kernel
def smop7(X: Floats, start: int, k: int) -> Floats:
    g = np.empty(len(X))
    for i in range(len(X)):
        rest, following = X[i, start + k :], X[i, start + k + 1 :]
        total = _multimodal_sum(X[i, start : start + k], OPTIMUM)
        for j in range(following.size):
            total = add(total, multimodal(rest[j] - 0.9 * following[j]))
        g[i] = total + multimodal(rest[-1] - 0.9 * rest[0])
    return g


@kernel
def smop8(X: Floats, start: int, k: int) -> Floats:
    g = np.empty(len(X))
    for i in range(len(X)):
        total, tail, following = 0.0, X[i, start:], X[i, start + 1 :]
        for j in range(following.size):
            turned = following[j] + math.pi
            target = turned - 2 * np.floor(turned / 2) if j < k else 0.9 * following[j]
            total = add(total, deceptive(tail[j] - target))
        g[i] = total
    return g
