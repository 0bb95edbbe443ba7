"""SPEA2's fitness (Zitzler, Laumanns and Thiele 2001), in O(n) memory."""

import numpy as np

from distmoea.kernels.arrays import Floats
from distmoea.kernels.jit import kernel
from distmoea.kernels.sorting import beats


@kernel
def fitness(F: Floats, violation: Floats, count: int) -> Floats:
    """Lower is better. Density is left out where it cannot bring a row among the best `count`."""
    n = len(F)
    raw, beaten = np.zeros(n), np.empty(n, np.bool_)
    for i in range(n):
        strength = 0
        for j in range(n):
            beaten[j] = beats(F[i], violation[i], F[j], violation[j])
            strength += beaten[j]
        for j in range(n):
            raw[j] += strength * beaten[j]
    cutoff, nearest = _least(raw, min(count, n))[-1], np.empty(n)
    for i in range(n):
        if raw[i] <= cutoff:
            for j in range(n):
                nearest[j] = 0.0 if j != i else np.inf
                for m in range(F.shape[1]):
                    nearest[j] += (F[i, m] - F[j, m]) ** 2
            raw[i] += 1 / (np.sqrt(_least(nearest, int(np.sqrt(n)))[-1]) + 2)
    return raw


@kernel
def _least(values: Floats, count: int) -> Floats:
    """The `count` smallest, in ascending order."""
    kept = np.full(count, np.inf)
    for value in values:
        if value < kept[-1]:
            place = count - 1
            while place > 0 and kept[place - 1] > value:
                kept[place] = kept[place - 1]
                place -= 1
            kept[place] = value
    return kept
