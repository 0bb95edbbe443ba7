"""Archives that take newcomers one at a time."""

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.intrinsics import least
from distmoea.kernels.jit import kernel
from distmoea.kernels.random import subkey, uniform
from distmoea.kernels.sorting import beats, stable_order


@kernel
def _balanceable_fitness(Y: Floats, shifted: Floats, rows: Ints, key: int) -> Floats:
    """NMPSO's blend of spread and convergence; all zero where the spreads do not differ."""
    spread, closeness = np.full(rows.size, np.inf), np.empty(rows.size)
    along, across = np.empty(rows.size), np.empty(rows.size)
    for a in range(rows.size):
        for row in rows:
            spread[a] = least(spread[a], shifted[rows[a], row])
        total = squares = 0.0
        for value in Y[rows[a]]:
            total, squares = total + value, squares + value * value
        closeness[a], along[a] = 1 - np.sqrt(squares), total / np.sqrt(Y.shape[1])
        across[a] = np.sqrt(max(squares - along[a] ** 2, 0.0))
    fitness, low, high = np.zeros(rows.size), spread.min(), spread.max()
    means = spread.mean(), closeness.mean(), along.mean(), across.mean()
    for a in range(rows.size if low < high else 0):
        roomy, close, far = spread[a] > means[0], closeness[a] > means[1], along[a] > means[2]
        first, second = 0.8 + 0.3 * uniform(key, a), 0.8 + 0.3 * uniform(key, ~a)
        if close and far:
            first, second = 0.9 if roomy else 0.6, 1.0
        elif close:
            first, second = 1.0 if roomy else first, 1.0
        elif far or across[a] <= means[3]:
            first, second = 1.0 if roomy else 0.2, 0.2
        elif roomy:
            first = second = 1.0
        fitness[a] = first * (spread[a] - low) / (high - low) + second * closeness[a]
    return fitness


@kernel
def balanceable_survivors(
    F: Floats,
    violation: Floats,
    Y: Floats,
    shifted: Floats,
    n_members: int,
    capacity: int,
    key: int,
) -> Ints:
    """Offer the rows after the first `n_members` in turn. Returns the archive, fittest first.

    `Y` is the scaled objectives and `shifted` their shifted distances.
    """
    inside = np.arange(len(F)) < n_members
    for new in range(n_members, len(F)):
        inside[new] = True
        for row in range(new):
            if inside[row] and beats(F[row], violation[row], F[new], violation[new]):
                inside[new] = False
                break
        for row in range(new if inside[new] else 0):
            inside[row] &= not beats(F[new], violation[new], F[row], violation[row])
        rows = np.flatnonzero(inside)
        if rows.size > capacity:
            inside[rows[_balanceable_fitness(Y, shifted, rows, subkey(key, new)).argmin()]] = False
    rows = np.flatnonzero(inside)
    return rows[stable_order(-_balanceable_fitness(Y, shifted, rows, key))]
