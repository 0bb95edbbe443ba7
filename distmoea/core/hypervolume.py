"""Dominated volume, which is both an indicator and a step of one method."""

import functools
import math
import weakref
from collections.abc import Callable
from typing import Any

import moocore
import numpy as np

from distmoea.kernels.arrays import Floats

# Beyond this many objectives the exact hypervolume costs more than most runs.
_EXACT_HV_OBJECTIVES = 6

_built_in_fronts: weakref.WeakValueDictionary[int, Floats] = weakref.WeakValueDictionary()


def with_platemos_box(make_front: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Mark the fronts that a method returns, so that `indicators.hv` gives the published figure."""

    @functools.wraps(make_front)
    def marking(problem: Any) -> Floats:
        front = make_front(problem)
        _built_in_fronts[id(front)] = front
        return front

    return marking


def has_platemos_box(front: object) -> bool:
    return id(front) in _built_in_fronts


def normalised_volume(points: Floats, corner: Floats, least: Floats | None = None) -> float:
    """The share of the box from min(0, `least`) to 1.1 times the way to `corner`.

    Without `least` it is PlatEMO's box, which starts at the least of `points`. That box differs
    from set to set where values are negative, so a worse set can score higher.
    """
    if len(points) == 0:
        return math.nan
    origin = np.minimum(points.min(axis=0) if least is None else least, 0)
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
