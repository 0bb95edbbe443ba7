"""Rules that say which solutions survive.

A rule takes objectives, violations, front numbers and a count. It returns the survivors, in list
order unless it says otherwise, and every row's merit within its front for later tournaments. Rows
of front 0 are out.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from distmoea.algorithms.operators import strength
from distmoea.core.stream import Stream
from distmoea.kernels import distances, niching, sorting, truncation
from distmoea.kernels.arrays import Floats, Ints

Choice: TypeAlias = tuple[Ints, Floats]
Rule: TypeAlias = Callable[[Floats, Floats, Ints, int], Choice]

_GRID_DIVISIONS = 10


def by_crowding(F: Floats, violation: Floats, front: Ints, count: int) -> Choice:
    """NSGA-II's rule: whole fronts, then the largest crowding distances in the last."""
    return sorting.crowding_survivors(F, front, count)


def by_crowded_front(F: Floats, violation: Floats, front: Ints, count: int) -> Choice:
    """A crowding archive: front 1 alone, by descending crowding distance."""
    rows = (front == 1).nonzero()[0]
    crowding = sorting.crowding_distances(F, front, rows)
    return rows[(-crowding[rows]).argsort(kind="stable")[:count]], crowding


def split_fronts(front: Ints, count: int) -> tuple[Ints, Ints, int]:
    """The rows of the fronts that fit whole, those of the next, and the places left for them."""
    rows, last = sorting.leading_rows(front, count)
    safe, contested = rows[front[rows] < last], rows[front[rows] == last]
    return safe, contested, min(count - safe.size, contested.size)


def by_farthest_points(F: Floats, violation: Floats, front: Ints, count: int) -> Choice:
    """Whole fronts, then the most distant members of the last, starting from its extremes."""
    safe, contested, places = split_fronts(front, count)
    seeds = np.append(F[contested].argmin(axis=0), F[contested].argmax(axis=0))
    chosen = contested[farthest_points(F[contested], seeds, places)]
    return np.sort(np.append(safe, chosen)), np.zeros(len(F))


def farthest_points(points: Floats, seeds: Ints, count: int) -> Ints:
    """`count` rows: the seeds, then again and again the one farthest from all that are chosen."""
    queue, chosen = list(dict.fromkeys(seeds.tolist())), list[int]()
    nearest = np.full(len(points), np.inf)
    for step in range(count):
        chosen.append(queue[step] if step < len(queue) else int(nearest.argmax()))
        np.minimum(nearest, distances.squared_distances_to(points, points[chosen[-1]]), out=nearest)
        nearest[chosen[-1]] = -1
    return np.array(chosen, np.int64)


def by_truncation(F: Floats, violation: Floats, front: Ints, count: int) -> Choice:
    """Whole fronts, then nearest-neighbour truncation of the last."""
    rows, last = sorting.leading_rows(front, count)
    keep = front[rows] < last
    contested = rows[~keep]
    keep[~keep] = truncation.truncate(F[contested], count - (rows.size - contested.size))
    return rows[keep], np.zeros(len(F))


def by_scaled_truncation(F: Floats, violation: Floats, front: Ints, count: int) -> Choice:
    """CMOPSO's rule: `by_truncation` in objectives divided by their range over front 1.

    If one of those ranges is zero, the last front loses its earliest members, as in PlatEMO.
    """
    best = np.ascontiguousarray(F[front == 1].T)
    ranges = best.max(axis=1) - best.min(axis=1)
    scaled = F / ranges if ranges.min() > 1e-100 else np.zeros_like(F)
    return by_truncation(scaled, violation, front, count)


def by_spea2(F: Floats, violation: Floats, front: Ints, count: int) -> Choice:
    """SPEA2's rule: truncate front 1 if it is large enough, otherwise take the fittest."""
    feasible = ((front > 0) & (violation == 0)).nonzero()[0]
    if feasible.size <= count or np.count_nonzero(front == 1) >= count:
        return by_truncation(F, violation, front, count)
    rows = feasible[front[feasible].argsort(kind="stable")]
    fittest = truncation.spea2_survivors(np.ascontiguousarray(F[rows].T), front[rows], count)
    return np.sort(rows[fittest]), np.zeros(len(F))


def by_grid(rng: Stream, F: Floats, violation: Floats, front: Ints, count: int) -> Choice:
    """A grid archive: front 1 alone, thinned at random in its fullest cells. Bind `rng` first."""
    rows = (front == 1).nonzero()[0]
    if rows.size > count:
        rows = rows[niching.thin_cells(grid_cells(F[rows]), count, rng.random(rows.size - count))]
    return rows, np.zeros(len(F))


def grid_cells(F: Floats) -> Ints:
    """The cell of each row, with the occupied ones numbered from 0, in a grid that spans `F`."""
    position = np.minimum(unit_scaled(F) * _GRID_DIVISIONS, _GRID_DIVISIONS - 1).astype(np.uint8)
    return np.unique(position.view(f"V{F.shape[1]}").ravel(), return_inverse=True)[1]


def unit_scaled(F: Floats) -> Floats:
    """Each objective mapped to [0, 1] by its own range; a constant one to 0."""
    shifted = F - F.min(axis=0)
    ranges = shifted.max(axis=0)
    return shifted / np.where(ranges > 0, ranges, 1)


def by_spea2_fitness(F: Floats, violation: Floats, front: Ints, count: int) -> Choice:
    """SPEA2's rule, with its fitness as the merit. That holds across fronts."""
    rows, merit = np.flatnonzero(front), np.zeros(len(F))
    merit[rows] = -strength.fitness(F[rows], violation[rows], count)
    if np.count_nonzero(front == 1) > count:
        return by_truncation(F, violation, front, count)[0], merit
    return np.sort(rows[(-merit[rows]).argsort(kind="stable")[:count]]), merit


def by_truncation_then_crowding(F: Floats, violation: Floats, front: Ints, count: int) -> Choice:
    """MSKEA's rule."""
    survivors, _ = by_scaled_truncation(F, violation, front, count)
    return survivors, sorting.crowding_distances(F, front, survivors)
