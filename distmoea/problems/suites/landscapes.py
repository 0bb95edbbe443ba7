"""Shapes and distance functions of the ZDT and DTLZ suites.

Each distance function sums over the variables from `start` on and returns one value a row.
"""

import math

import numpy as np

from distmoea.kernels.arrays import Floats
from distmoea.kernels.intrinsics import add
from distmoea.kernels.jit import kernel
from distmoea.kernels.vecmath import cospi, exp, log

LINEAR, SPHERE, CONVEX = range(3)


@kernel
def shape(positions: Floats, n_obj: int, kind: int) -> Floats:
    """The point of the unit front given by the first `n_obj - 1` variables of each row."""
    H = np.empty((len(positions), n_obj))
    for i in range(len(positions)):
        product = 1.0
        for m in range(n_obj - 1):
            x = positions[i, m]
            along, across = x, 1 - x
            if kind != LINEAR:
                along, across = math.cos(x * math.pi / 2), math.sin(x * math.pi / 2)
            if kind == CONVEX:
                along, across = 1 - along, 1 - across
            H[i, n_obj - 1 - m] = product * across
            product *= along
        H[i, 0] = product
    return H


@kernel
def plain_sum(X: Floats, start: int) -> Floats:
    """The sum of x."""
    g = np.empty(len(X))
    for i in range(len(X)):
        total, tail = 0.0, X[i, start:]
        for j in range(tail.size):
            total = add(total, tail[j])
        g[i] = total
    return g


@kernel
def zdt1(X: Floats) -> Floats:
    """Both objectives. With few variables, numpy's calls would cost more than most methods."""
    F, sums = np.empty((len(X), 2)), plain_sum(X, 1)
    for i in range(len(X)):
        g = 1 + 9 / (X.shape[1] - 1) * sums[i]
        F[i, 0], F[i, 1] = X[i, 0], g * (1 - math.sqrt(X[i, 0] / g))
    return F


@kernel
def rippled_bowl(X: Floats, start: int, centre: float, depth: float, frequency: float) -> Floats:
    """The sum of d^2 + depth (1 - cos(frequency pi d)) with d = x - centre."""
    g = np.empty(len(X))
    for i in range(len(X)):
        total, tail = 0.0, X[i, start:]
        for j in range(tail.size):
            d = tail[j] - centre
            total = add(total, d * d + (depth * (1 - cospi(frequency * d)) if depth else 0.0))
        g[i] = total
    return g


@kernel
def tenth_root_sum(X: Floats, start: int) -> Floats:
    """The sum of x^0.1."""
    g = np.empty(len(X))
    for i in range(len(X)):
        total, tail = 0.0, X[i, start:]
        for j in range(tail.size):
            total = add(total, exp(0.1 * log(tail[j])) if tail[j] > 1e-300 else 0.0)
        g[i] = total
    return g


@kernel
def bend(X: Floats, start: int, knots: Floats, anchor: float, untouched_up_to: float) -> None:
    """In place, map each tail variable by two lines that meet at (`knots[0, j]`, `anchor`).

    Their slopes are `knots[1, j]` below that and `knots[2, j]` above.
    """
    for i in range(len(X)):
        tail = X[i, start:]
        for j in range(tail.size):
            x, below, above = tail[j], knots[1, j], knots[2, j]
            bent = anchor + (x - knots[0, j]) * (above if x > knots[0, j] else below)
            tail[j] = bent if x > untouched_up_to else x
