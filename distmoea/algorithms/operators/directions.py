"""Selection by reference directions in objective space."""

import numpy as np

from distmoea.core.lattice import simplex_lattice
from distmoea.core.stream import Stream
from distmoea.kernels import niching, sorting
from distmoea.kernels.arrays import Array, Floats, Ints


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
    return along + niching.PBI_PENALTY * across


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


def lattice_units(size: int, n_obj: int) -> Floats:
    return unit_rows(simplex_lattice(size, n_obj))


def best_of_each(group: Ints, *keys: Array) -> Ints:
    """The row of each occupied group that is least in the keys; the last key counts most."""
    order = np.lexsort((*keys, group))
    return order[np.diff(group[order], prepend=-1) > 0]


def neighbour_angles(units: Floats) -> Floats:
    """The angle from each direction to the nearest other."""
    cosines = np.einsum("im,jm->ij", units, units) - 2 * np.eye(len(units))
    return np.maximum(np.arccos(np.clip(cosines.max(axis=1), -1, 1)), 1e-12)


def angle_survivors(
    Y: Floats, violation: Floats, units: Floats, gaps: Floats, progress: float
) -> Ints:
    """RVEA's selection: for each direction, its member with the least angle-penalised distance.

    `Y` is the objectives less the ideal point. A member at that point has no angle, and loses.
    """
    direction, lengths = nearest_direction(Y, units), np.sqrt(np.einsum("ij,ij->i", Y, Y))
    angles = np.arccos(np.clip(np.einsum("ij,ij->i", unit_rows(Y), units[direction]), -1, 1))
    penalised = (1 + Y.shape[1] * progress**2 * angles / gaps[direction]) * lengths
    return best_of_each(direction, np.where(lengths > 0, penalised, np.inf), violation)


class Directions:
    """A fixed lattice, for RVEA's selection."""

    def __init__(self, size: int, n_obj: int) -> None:
        self._units = lattice_units(size, n_obj)
        self._gaps = neighbour_angles(self._units)

    def __len__(self) -> int:
        return len(self._units)

    def survivors(
        self, F: Floats, violation: Floats, progress: float, ideal: Floats | None = None
    ) -> Ints:
        """Seen from `ideal`, by default that of `F`."""
        Y = F - (F.min(axis=0) if ideal is None else ideal)
        return angle_survivors(Y, violation, self._units, self._gaps, progress)
