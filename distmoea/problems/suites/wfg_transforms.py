"""The WFG toolkit's maps of [0, 1] onto itself, with the constants of WFG1-9."""

import math

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.jit import kernel

OPTIMUM = 0.35


def linear(Y: Floats) -> Floats:
    return np.abs(Y - OPTIMUM) / np.where(Y > OPTIMUM, 1 - OPTIMUM, OPTIMUM)


def flat(Y: Floats) -> Floats:
    return np.interp(Y, [0, 0.75, 0.85, 1], [0, 0.8, 0.8, 1])


def deceptive(Y: Floats) -> Floats:
    return np.interp(Y, [0, OPTIMUM - 0.001, OPTIMUM, OPTIMUM + 0.001, 1], [0.05, 1, 0, 1, 0.05])


def multimodal(Y: Floats, hill: float) -> Floats:
    """With 30 local minima on either side."""
    distance = linear(Y)
    return (1 - np.cos(61 * math.pi * distance) + hill * distance**2) / (hill + 2)


def biased(Y: Floats, by: Floats) -> Floats:
    return Y ** np.interp(by, [0, 0.5, 1], [0.02, 1, 50])


def earlier_means(Y: Floats) -> Floats:
    """For each column but the first, the mean of those before it."""
    return Y[:, :-1].cumsum(axis=1) / np.arange(1, Y.shape[1])


def entangled(Y: Floats) -> Floats:
    """The sum of the values and of all their distances, scaled. Sorting avoids the pairs."""
    n, half = Y.shape[1], math.ceil(Y.shape[1] / 2)
    weights = 1 + 2 * (2 * np.arange(1, n + 1) - n - 1)
    return (np.sort(Y, axis=1) * weights).sum(axis=1) / (half * (1 + 2 * n - 2 * half))


@kernel
def first_of_ten_closest(slopes: Floats, x: Floats, y: Floats) -> Ints:
    """For each slope, the first of the ten places at which `slope * x` is closest to `y`."""
    found, gaps, places = np.empty(slopes.size, np.int64), np.empty(10), np.zeros(10, np.int64)
    for i in range(slopes.size):
        gaps[:], worst = np.inf, 0
        for j in range(x.size):
            gap = abs(slopes[i] * x[j] - y[j])
            if gap < gaps[worst]:
                gaps[worst], places[worst] = gap, j
                for other in range(10):
                    worst = other if gaps[other] > gaps[worst] else worst
        found[i] = places.min()
    return found
