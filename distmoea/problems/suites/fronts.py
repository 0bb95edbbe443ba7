"""Reference fronts of about 10,000 points, built as PlatEMO builds them."""

import math

import numpy as np

from distmoea.core.lattice import simplex_lattice
from distmoea.kernels.arrays import Floats
from distmoea.problems.suites import landscapes

SIZE = 10_000


def unit_front(n_obj: int, kind: int) -> Floats:
    """The points of a linear, spherical or convex front on the rays through a simplex lattice."""
    points = simplex_lattice(SIZE, n_obj)
    if kind == landscapes.LINEAR:
        return points
    if kind == landscapes.SPHERE:
        return points / np.linalg.norm(points, axis=1, keepdims=True)
    return landscapes.shape(convex_positions(points), n_obj, kind)


def convex_positions(points: Floats) -> Floats:
    """Where the convex front meets the rays through `points`."""
    n_obj = points.shape[1]
    cosines = np.empty((len(points), n_obj - 1))
    for m in range(1, n_obj):
        ratio = points[:, m] / points[:, 0] * np.prod(1 - cosines[:, n_obj - m :], axis=1)
        cosines[:, n_obj - m - 1] = (ratio**2 - ratio + np.sqrt(2 * ratio)) / (ratio**2 + 1)
    return np.arccos(np.clip(cosines, 0, 1)) * 2 / math.pi


def disconnected(positions: Floats, g: Floats) -> Floats:
    """The objectives of DTLZ7 and LSMOP9."""
    ripples = np.sum(positions * (1 + np.sin(3 * math.pi * positions)), axis=1)
    return np.column_stack([positions, (1 + g) * (positions.shape[1] + 1) - ripples])


def disconnected_front(n_obj: int) -> Floats:
    """A grid over the two stretches of each position variable that are non-dominated."""
    first_end, second_start, second_end = 0.251412, 0.631627, 0.859401
    steps = math.ceil(SIZE ** (1 / (n_obj - 1)))
    axis = np.linspace(0, first_end + second_end - second_start, steps)
    axis[axis > first_end] += second_start - first_end
    if steps ** (n_obj - 1) > 100 * SIZE:  # from 21 objectives on the grid is out of reach
        positions = np.random.default_rng(0).choice(axis, (SIZE, n_obj - 1))
    else:
        positions = axis[np.indices([steps] * (n_obj - 1)).reshape(n_obj - 1, -1).T]
    return disconnected(positions, np.ones(len(positions)))
