"""Evenly spread points on the unit simplex (Das and Dennis 1998; two layers: Deb and Jain 2014)."""

import itertools
import math

import numpy as np

from distmoea.kernels.arrays import Floats


def simplex_lattice(size: int, n_obj: int) -> Floats:
    """At most `size` points, but at least the corners. No coordinate is below 1e-6."""
    divisions = max(_divisions(size, n_obj), 1)
    points = _layer(divisions, n_obj)
    if divisions < n_obj and (inner := _divisions(size - len(points), n_obj)):
        points = np.vstack([points, _layer(inner, n_obj) / 2 + 1 / (2 * n_obj)])
    return np.maximum(points, 1e-6)


def _divisions(size: int, n_obj: int) -> int:
    return next(h for h in itertools.count() if math.comb(h + n_obj, n_obj - 1) > size)


def _layer(divisions: int, n_obj: int) -> Floats:
    cuts = np.array(list(itertools.combinations_with_replacement(range(divisions + 1), n_obj - 1)))
    return np.diff(cuts, axis=1, prepend=0, append=divisions) / divisions
