"""NMPSO's archive, which balances convergence and spread."""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.jit import kernel
from distmoea.kernels.random import subkey, uniform
from distmoea.kernels.sorting import beats, stable_order


@kernel
def _spreads(shifted: Floats, inside: Bools, rows: Ints, nearest: Ints) -> Floats:
    """The least shifted distance from each of `rows` to another.

    `nearest` remembers to which, and is searched anew only where that row is no longer `inside`.
    """
    spread = np.empty(rows.size)
    for a, row in enumerate(rows):
        if nearest[row] == row or not inside[nearest[row]]:
            nearest[row] = row
            for other in rows:
                if shifted[row, other] < shifted[row, nearest[row]]:
                    nearest[row] = other
        spread[a] = shifted[row, nearest[row]]
    return spread


@kernel
def _balanceable_fitness(Y: Floats, spread: Floats, rows: Ints, key: int) -> Floats:
    """NMPSO's blend of spread and convergence; all zero where the spreads do not differ."""
    closeness, along, across = np.empty(rows.size), np.empty(rows.size), np.empty(rows.size)
    for a in range(rows.size):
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
    inside, nearest = np.arange(len(F)) < n_members, np.arange(len(F))
    for new in range(n_members, len(F)):
        inside[new] = True
        for row in range(new):
            if inside[row] and beats(F[row], violation[row], F[new], violation[new]):
                inside[new] = False
                break
        for row in range(new if inside[new] else 0):
            inside[row] &= not beats(F[new], violation[new], F[row], violation[row])
            if nearest[row] != row and shifted[row, new] < shifted[row, nearest[row]]:
                nearest[row] = new
        rows = np.flatnonzero(inside)
        if rows.size > capacity:
            spread = _spreads(shifted, inside, rows, nearest)
            inside[rows[_balanceable_fitness(Y, spread, rows, subkey(key, new)).argmin()]] = False
    rows = np.flatnonzero(inside)
    spread = _spreads(shifted, inside, rows, nearest)
    return rows[stable_order(-_balanceable_fitness(Y, spread, rows, key))]
