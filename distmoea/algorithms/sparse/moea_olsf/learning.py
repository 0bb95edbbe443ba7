"""Online learning of which variables matter."""

import math

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.jit import kernel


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
