"""An archive that takes newcomers one at a time."""

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.intrinsics import greatest, least
from distmoea.kernels.jit import kernel
from distmoea.kernels.random import subkey

_FAINT = 0.02


@kernel
def offer(F: Floats, candidates: Ints, columns: Floats, top: int) -> tuple[Ints, int]:
    """Enter rows of `F` in an archive of non-dominated points, and evict what they dominate.

    `columns` holds the members before `top`, with infinity in free slots; there must be room for
    all `candidates`. Returns each row's slot, or -1, and the new `top`.
    """
    slots, owner = np.full(len(F), -1), np.full(columns.shape[1], -1)
    excess, shortfall, free = np.empty(columns.shape[1]), np.empty(columns.shape[1]), 0
    for row in candidates:
        # A member's largest and least difference from the row tell who dominates.
        first, second = F[row, 0], F[row, 1]
        for k in range(top):
            a, b = columns[0, k] - first, columns[1, k] - second
            excess[k], shortfall[k] = greatest(a, b), least(a, b)
        for m in range(2, len(columns)):
            value = F[row, m]
            for k in range(top):
                gap = columns[m, k] - value
                excess[k], shortfall[k] = greatest(excess[k], gap), least(shortfall[k], gap)
        n_covering = n_evicted = 0
        for k in range(top):
            n_covering += excess[k] <= 0
            n_evicted += (shortfall[k] >= 0) & (shortfall[k] < np.inf)
        if n_covering:
            continue
        for k in range(top if n_evicted else 0):
            if 0 <= shortfall[k] < np.inf:
                columns[:, k], free = np.inf, min(free, k)
                if owner[k] >= 0:
                    slots[owner[k]] = -1
        while free < top and columns[0, free] < np.inf:
            free += 1
        for m in range(len(columns)):
            columns[m, free] = F[row, m]
        slots[row], owner[free], top = free, row, max(top, free + 1)
    return slots, top


@kernel
def best_in_cells(points: Floats, cost: Floats, resolution: float) -> Ints:
    """The row of least `cost` in each occupied cell of a grid with `resolution` cells a unit."""
    size = 4 * len(points) + 1
    cells, holders = np.empty(size, np.int64), np.full(size, -1)
    for row in range(len(points)):
        cell = 0
        for value in points[row]:
            cell = subkey(cell, int(value * resolution))
        place = (cell >> 1 & (1 << 62) - 1) % size
        while holders[place] >= 0 and cells[place] != cell:
            place = (place + 1) % size
        if holders[place] < 0 or cost[row] < cost[holders[place]]:
            cells[place], holders[place] = cell, row
    return holders[holders >= 0]


@kernel
def settle(points: Floats, chosen: Ints, n_fixed: int, rounds: int) -> Ints:
    """Move all but the first `n_fixed` of the `chosen` rows to the middles of their clusters."""
    centres, columns = points[chosen], points.T.copy()
    cluster, nearest, squares = (
        np.empty(len(points), np.int64),
        np.empty(len(points)),
        np.empty(len(points)),
    )
    for _ in range(rounds):
        nearest[:] = np.inf
        for c in range(len(centres)):
            squares[:] = 0
            for m in range(len(columns)):
                for row in range(squares.size):
                    squares[row] += (columns[m, row] - centres[c, m]) ** 2
            for row in range(squares.size):
                held = cluster[row]
                cluster[row], nearest[row] = (
                    c if squares[row] < nearest[row] else held,
                    least(squares[row], nearest[row]),
                )
        sums, sizes = np.zeros(centres.shape), np.zeros(len(centres))
        for row in range(len(points)):
            sizes[cluster[row]] += 1
            for m in range(len(columns)):
                sums[cluster[row], m] += points[row, m]
        for c in range(n_fixed, len(centres)):
            for m in range(len(columns) if sizes[c] else 0):
                centres[c, m] = sums[c, m] / sizes[c]
    moved, best = chosen.copy(), np.full(len(centres), np.inf)
    for row in range(len(points)):
        if cluster[row] >= n_fixed and nearest[row] < best[cluster[row]]:
            moved[cluster[row]], best[cluster[row]] = row, nearest[row]
    return moved


@kernel
def mean_reach(F: Floats, ideal: Floats, scale: Floats, directions: Floats) -> float:
    """How far from just below `ideal` the nearest point lies, over `directions` (R2)."""
    total, columns, reach = 0.0, np.empty((ideal.size, len(F))), np.empty(len(F))
    for m in range(ideal.size):
        for row in range(len(F)):
            columns[m, row] = (F[row, m] - ideal[m]) / scale[m] + 0.05
    for i in range(len(directions)):
        reach[:], nearest = 0, np.inf
        for m in range(ideal.size):
            weight = directions[i, m]
            for row in range(reach.size):
                reach[row] = greatest(reach[row], weight * columns[m, row])
        for row in range(reach.size):
            nearest = least(nearest, reach[row])
        total += nearest
    return total / len(directions)


@kernel
def extent(F: Floats) -> tuple[Floats, Floats]:
    """The least of each objective, and its range.

    An end of the front that gains next to nothing at a vast cost does not count, unless most
    points lie there.
    """
    n_obj = F.shape[1]
    ideal, ranges = np.full(n_obj, np.inf), np.zeros(n_obj)
    for m in range(n_obj):
        for row in range(len(F)):
            ideal[m] = least(ideal[m], F[row, m])
        for row in range(len(F)):
            ranges[m] = greatest(ranges[m], F[row, m] - ideal[m])
    for _ in range(3):
        narrower, has_changed = np.zeros(n_obj), False
        for axis in range(n_obj):
            end, nearest, weights = 0, np.inf, np.empty(n_obj)
            for m in range(n_obj):
                weights[m] = (_FAINT if m == axis else 1) / ranges[m] if ranges[m] else 0
            for row in range(len(F)):
                distance = 0.0
                for m in range(n_obj):
                    distance += weights[m] * (F[row, m] - ideal[m])
                if distance < nearest:
                    end, nearest = row, distance
            for m in range(n_obj):
                narrower[m] = max(narrower[m], F[end, m] - ideal[m])
        for m in range(n_obj):
            n_beyond = 0
            for row in range(len(F)):
                n_beyond += F[row, m] - ideal[m] > narrower[m]
            if 0 < narrower[m] < ranges[m] / 2 and 2 * n_beyond < len(F):
                ranges[m], has_changed = narrower[m], True
        if not has_changed:
            break
    return ideal, ranges
