"""Distance functions of LSMOP1-9."""

import math

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.intrinsics import add, greatest, multiply
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.vecmath import cospi, sinpi_squared

SPHERE, MAX_ABS, ROSENBROCK, RASTRIGIN, GRIEWANK, ACKLEY = range(6)
SUBGROUPS = 5


@inlined
def _landscape(kind: int, z: Floats, inverse_roots: Floats) -> float:
    total = 0.0
    if kind == MAX_ABS:
        for i in range(z.size):
            total = greatest(total, abs(z[i]))
        return total
    if kind == ROSENBROCK:
        following = z[1:]
        for i in range(following.size):
            total = add(total, 100 * (z[i] ** 2 - following[i]) ** 2 + (z[i] - 1) ** 2)
        return total
    for i in range(z.size):
        total = add(total, z[i] ** 2)
    if kind == SPHERE:
        return total
    if kind == GRIEWANK:
        product = 1.0
        for i in range(z.size):
            product = multiply(product, cospi(z[i] * inverse_roots[i]))
        return total / 4000 - product + 1
    ripples = 0.0  # the sum of 1 - cos(2 pi z)
    for i in range(z.size):
        ripples = add(ripples, 2 * sinpi_squared(z[i]))
    if kind == RASTRIGIN:
        return total + 10 * ripples
    bowl = 20 * math.exp(-0.2 * math.sqrt(total / z.size))
    return 20 - bowl + math.e - math.exp(1 - ripples / z.size)


@kernel
def group_distances(X: Floats, slopes: Floats, sizes: Ints, kinds: Ints) -> Floats:
    """g of each row and group. A group is five subgroups of the linked tail, `sizes[m]` each."""
    G, linked = np.empty((len(X), sizes.size)), np.empty(slopes.size)
    inverse_roots = np.empty(sizes.max())
    for j in range(inverse_roots.size):
        inverse_roots[j] = 1 / (math.pi * math.sqrt(j + 1))
    for i in range(len(X)):
        tail, offset, start = X[i, sizes.size - 1 :], 10 * X[i, 0], 0
        for j in range(linked.size):
            linked[j] = slopes[j] * tail[j] - offset
        for m in range(sizes.size):
            total = 0.0
            for _ in range(SUBGROUPS):
                total += _landscape(kinds[m % 2], linked[start : start + sizes[m]], inverse_roots)
                start += sizes[m]
            G[i, m] = total / (SUBGROUPS * sizes[m])
    return G
