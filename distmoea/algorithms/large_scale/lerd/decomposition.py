"""The steps of LERD's MOEA/D phase, which takes one child at a time."""

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.vecmath import clip


@inlined
def _value(point: Floats, ideal: Floats, weights: Floats) -> float:
    """Tchebycheff's, with division by the weights. A term of 0 / 0 is passed over."""
    largest = np.nan
    for m in range(point.size):
        term = abs(point[m] - ideal[m]) / weights[m]
        largest = term if term > largest or np.isnan(largest) else largest
    return largest


@kernel
def seat(F: Floats, ideal: Floats, weights: Floats) -> Ints:
    """The occupant of each slot, when members take in turn the free one that suits them best."""
    occupants = np.full(len(weights), -1)
    for member in range(len(weights)):
        best, least = -1, np.inf
        for slot in range(len(weights)):
            value = _value(F[member], ideal, weights[slot])
            if occupants[slot] < 0 and (best < 0 or value < least):
                best, least = slot, value if value < np.inf else np.inf
        occupants[best] = member
    return occupants


@kernel
def trial(X: Floats, base: int, first: int, second: int, box: Floats) -> Floats:
    child = np.empty((1, X.shape[1]))
    for j in range(X.shape[1]):
        child[0, j] = clip(X[base, j] + (X[first, j] - X[second, j]) / 2, box[0, j], box[1, j])
    return child


@kernel
def beaten(point: Floats, F: Floats, slots: Ints, weights: Floats, ideal: Floats) -> Ints:
    """Those of `slots` whose occupant is no better than `point`, which first updates `ideal`."""
    for m in range(point.size):
        ideal[m] = min(ideal[m], point[m])
    found, count = np.empty(slots.size, np.int64), 0
    for slot in slots:
        found[count] = slot
        count += _value(F[slot], ideal, weights[slot]) >= _value(point, ideal, weights[slot])
    return found[:count]
