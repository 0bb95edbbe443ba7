"""Learning from a population which variables matter."""

import math

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.intrinsics import add
from distmoea.kernels.jit import kernel


@kernel
def relief_weights(X: Floats, scale: Floats, label: Bools, samples: Ints) -> Floats:
    """Relief (Kira and Rendell 1992) on the features `X * scale`, from the rows `samples`.

    A feature gains its gap from a sample to the nearest miss, and loses that to the nearest hit.
    """
    weights = np.zeros(scale.size)
    for sample in samples:
        nearest, distances = np.full(2, -1), np.full(2, np.inf)
        for other in range(len(X)):
            total, is_miss = 0.0, int(label[other] != label[sample])
            for j in range(scale.size):
                total = add(total, ((X[sample, j] - X[other, j]) * scale[j]) ** 2)
            if other != sample and total < distances[is_miss]:
                nearest[is_miss], distances[is_miss] = other, total
        for is_miss in range(2):
            other, sign = nearest[is_miss], 2.0 * is_miss - 1
            for j in range(scale.size if other >= 0 else 0):
                weights[j] += sign * ((X[sample, j] - X[other, j]) * scale[j]) ** 2
    return weights


@kernel
def dual_averaging_weights(masks: Bools, rows: Ints, threshold: float, gamma: float) -> Floats:
    """L1-regularised dual averaging (Xiao, JMLR 11, 2010) with the hinge loss and no bias.

    Each of `rows` in turn gives one example a variable: its unit vector, labelled by its bit.
    """
    sums, step, dead_zone = np.zeros(masks.shape[1]), 0.0, 0.0  # sums of negative gradients
    for t in range(1, rows.size + 1):
        mask = masks[rows[t - 1]]
        # A weight is `step` times its sum beyond the dead zone, so its margin reaches 1 here.
        hinge = dead_zone + 1 / step
        for j in range(sums.size):
            label = 1.0 if mask[j] else -1.0
            sums[j] += label if label * sums[j] < hinge else 0.0
        step, dead_zone = 1 / (math.sqrt(t) * gamma), threshold * t
    for j in range(sums.size):
        excess = abs(sums[j]) - dead_zone
        sums[j] = math.copysign(excess * step, sums[j]) if excess > 1e-9 else 0.0
    return sums
