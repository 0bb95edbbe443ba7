"""Selection by reference directions in objective space."""

import numpy as np

from distmoea.core.stream import Stream
from distmoea.kernels import niching, sorting
from distmoea.kernels.arrays import Floats, Ints

_PBI_PENALTY = 5


def unit_rows(vectors: Floats) -> Floats:
    """Each row scaled to length 1; a zero row stays zero."""
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    return vectors / np.where(lengths > 0, lengths, 1)[:, None]


def nearest_direction(F: Floats, units: Floats) -> Ints:
    """For each row, the unit direction at the smallest angle."""
    return niching.largest_projections(F, np.ascontiguousarray(units.T))


def along_and_across(Y: Floats, units: Floats) -> tuple[Floats, Floats]:
    """The length of `Y` along unit directions, and its distance from them. Both broadcast."""
    along = np.einsum("...m,...m->...", Y, units)
    return along, np.sqrt(np.maximum(np.einsum("...m,...m->...", Y, Y) - along**2, 0))


def pbi(Y: Floats, units: Floats) -> Floats:
    """Penalty-based boundary intersection of objectives less the ideal point. Lower is better."""
    along, across = along_and_across(Y, units)
    return along + _PBI_PENALTY * across


def nsga3_survivors(
    F: Floats, front: Ints, count: int, units: Floats, ideal: Floats, rng: Stream
) -> Ints:
    """NSGA-III's selection (Deb and Jain 2014): whole fronts, then the least crowded directions."""
    rows, last = sorting.leading_rows(front, count)
    if rows.size <= count:
        return rows
    Y = F[rows] - ideal
    Y /= _intercepts(Y)
    niche = nearest_direction(Y, units)
    distance = along_and_across(Y, units[niche])[1]
    keep = front[rows] < last
    crowd, places = np.bincount(niche[keep], minlength=len(units)), count - int(keep.sum())
    keep[~keep] = niching.fill_niches(
        niche[~keep], distance[~keep], crowd, places, rng.random(2 * places)
    )
    return rows[keep]


def _intercepts(Y: Floats) -> Floats:
    """Where the plane through the extreme points meets the axes; failing that, the maxima."""
    axes = np.eye(Y.shape[1]) + 1e-6
    extremes = Y[(Y[:, None] / axes).max(axis=2).argmin(axis=0)]
    intercepts = Y.max(axis=0)
    if np.linalg.matrix_rank(extremes) == len(axes):
        slopes = np.linalg.solve(extremes, np.ones(len(axes)))
        intercepts = 1 / slopes if (abs(slopes) > 1e-300).all() else intercepts
    return np.where(intercepts != 0, intercepts, 1)
