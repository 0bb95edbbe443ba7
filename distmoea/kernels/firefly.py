"""The moves of the firefly algorithms."""

import math

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.intrinsics import add
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.random import below, normal, subkey, uniform
from distmoea.kernels.vecmath import clip, exp, log


@inlined
def _squared_distance(a: Floats, b: Floats) -> float:
    total = 0.0
    for j in range(a.size):
        total = add(total, (a[j] - b[j]) ** 2)
    return total


@kernel
def attracted(
    values: Floats, X: Floats, guides: Ints, beta: Floats, gamma: float, noise: Floats, key: int
) -> Floats:
    """Each row of `values` drawn to the rows `guides[i]`, plus uniform noise of up to `noise`.

    A guide pulls with `beta[i, k] * exp(-gamma r^2)`, where r is the distance between rows of `X`.
    """
    moved = np.empty(values.shape)
    for i in range(len(values)):
        row_key, origin, target = subkey(key, i), values[i], moved[i]
        for j in range(origin.size):
            target[j] = origin[j] + noise[j] * (2 * uniform(row_key, j) - 1)
        for k in range(guides.shape[1]):
            pull = beta[i, k] * math.exp(-gamma * _squared_distance(X[i], X[guides[i, k]]))
            guide = values[guides[i, k]]
            for j in range(origin.size):
                target[j] += pull * (guide[j] - origin[j])
    return moved


@kernel
def chase(
    x: Floats,
    X: Floats,
    targets: Ints,
    beta: float,
    gamma: float,
    noise: Floats,
    box: Floats,
    key: int,
) -> None:
    """MOFA's move: `x` flies, in place, towards each of the rows `targets` in turn."""
    for target in targets:
        pull, row_key = (
            beta * math.exp(-gamma * _squared_distance(x, X[target])),
            subkey(key, target),
        )
        for j in range(x.size):
            step = pull * (X[target, j] - x[j]) + noise[j] * (2 * uniform(row_key, j) - 1)
            x[j] = clip(x[j] + step, box[0, j], box[1, j])


@kernel
def land(
    x: Floats, a: Floats, b: Floats, share: float, draws: Floats, noise: Floats, box: Floats
) -> None:
    """CFMOFA's move: `x` becomes `share` of `a` and the rest of `b`, with uniform noise."""
    for j in range(x.size):
        value = share * a[j] + (1 - share) * b[j] + noise[j] * (2 * draws[j] - 1)
        x[j] = clip(value, box[0, j], box[1, j])


@kernel
def chase_dominators(
    X: Floats, dominators: Bools, beta: float, gamma: float, noise: Floats, box: Floats, key: int
) -> Floats:
    """Every row after chasing the old positions of the rows marked in its row of `dominators`."""
    moved = X.copy()
    for i in range(len(X)):
        chase(moved[i], X, np.flatnonzero(dominators[i]), beta, gamma, noise, box, subkey(key, i))
    return moved


@kernel
def levy_numbers(count: int, exponent: float, key: int) -> Floats:
    """Lévy-stable steps by Mantegna's method (Physical Review E 49(5), 1994)."""
    numerator = math.gamma(1 + exponent) * math.sin(math.pi * exponent / 2)
    denominator = math.gamma((1 + exponent) / 2) * exponent * 2 ** ((exponent - 1) / 2)
    scale, numbers = (numerator / denominator) ** (1 / exponent), np.empty(count)
    first, second = subkey(key, 0), subkey(key, 1)
    for i in range(count):
        numbers[i] = log(abs(normal(second, i)) + 1e-12) / -exponent
    for i in range(count):
        numbers[i] = scale * normal(first, i) * exp(numbers[i])
    return numbers


@kernel
def jitter(X: Floats, where: Bools, deviation: Floats, limit: float, key: int) -> None:
    """Add normal noise, cut off at `limit` deviations, in place to the entries `where`."""
    sites, noise = np.empty(X.shape[1] + 1, np.int64), np.empty(X.shape[1] + 8)
    for i in range(len(X)):
        n_sites, row_key = 0, subkey(key, i)
        for j in range(X.shape[1]):
            sites[n_sites] = j
            n_sites += where[i, j]
        for k in range((n_sites + 7) // 8 * 8):
            noise[k] = clip(normal(row_key, k), -limit, limit)
        for k in range(n_sites):
            X[i, sites[k]] += deviation[sites[k]] * noise[k]


@kernel
def members_of_better_fronts(front: Ints, key: int) -> Ints:
    """For each row a random member of a random better front; on front 1, the row itself."""
    starts = np.zeros(front.max() + 2, np.int64)
    for number in front:
        starts[number + 1] += 1
    for number in range(1, starts.size):
        starts[number] += starts[number - 1]
    by_front, filled, guides = np.empty_like(front), starts.copy(), np.arange(front.size)
    for row in range(front.size):
        by_front[filled[front[row]]] = row
        filled[front[row]] += 1
    for row in range(front.size):
        if front[row] > 1:
            better = 1 + below(key, 2 * row, front[row] - 1)
            size = starts[better + 1] - starts[better]
            guides[row] = by_front[starts[better] + below(key, 2 * row + 1, size)]
    return guides
