"""Dominated volume, which is both an indicator and a step of one method."""

import math

import moocore
import numpy as np

from distmoea.kernels.arrays import Floats

# Beyond this many objectives the exact hypervolume costs more than most runs.
_EXACT_HV_OBJECTIVES = 6


def normalised_volume(points: Floats, corner: Floats) -> float:
    """PlatEMO's: in the box from min(0, least value) to 1.1 times the way to `corner`."""
    if len(points) == 0:
        return math.nan
    origin = np.minimum(points.min(axis=0), 0)
    if (corner <= origin).any():
        return math.nan
    return volume((points - origin) / (1.1 * (corner - origin)), np.ones(len(corner)))


def volume(points: Floats, point: Floats) -> float:
    """The plain hypervolume up to a reference `point`."""
    inside = points[(points < point).all(axis=1)]
    if len(inside) == 0:
        return 0.0 if len(points) else math.nan
    if len(point) <= _EXACT_HV_OBJECTIVES:
        return float(moocore.hypervolume(inside, ref=point))
    return float(moocore.hv_approx(inside, ref=point, nsamples=2**15))
