"""Learning from a population which variables matter."""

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
