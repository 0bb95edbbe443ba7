"""What the baselines for large, dense problems share."""

import numpy as np

from distmoea.core.algorithm import REAL, Algorithm
from distmoea.core.space import Space
from distmoea.kernels.arrays import Floats


class LargeScale(Algorithm):
    family = "large-scale"
    handles_constraints = False
    variable_kinds = REAL


def corner_rays(space: Space, X: Floats) -> tuple[Floats, Floats]:
    """Origins and unit directions of the rays through each row, from below and then from above.

    As in PlatEMO, the ray of a point that is itself the corner stays at the upper bounds.
    """
    origins = np.repeat(space.box, len(X), axis=0)
    directions = np.vstack([X, X]) - origins
    lengths = np.sqrt(np.square(directions).sum(axis=1, keepdims=True))
    return np.where(lengths > 0, origins, space.upper), directions / np.where(
        lengths > 0, lengths, 1
    )


def diagonal(space: Space) -> float:
    return float(np.sqrt(np.square(space.span).sum()))
