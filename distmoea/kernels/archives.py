"""Archives that take newcomers one at a time."""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.intrinsics import greatest, least
from distmoea.kernels.jit import kernel
from distmoea.kernels.random import subkey, uniform
from distmoea.kernels.sorting import beats, stable_order


@kernel
def _spreads(shifted: Floats, inside: Bools, rows: Ints, nearest: Ints) -> Floats:
    """The least shifted distance from each of `rows` to another.

    `nearest` remembers to which, and is searched anew only where that row is no longer `inside`.
    """
    spread = np.empty(rows.size)
    for a, row in enumerate(rows):
        if nearest[row] == row or not inside[nearest[row]]:
            nearest[row] = row
            for other in rows:
                if shifted[row, other] < shifted[row, nearest[row]]:
                    nearest[row] = other
        spread[a] = shifted[row, nearest[row]]
    return spread


@kernel
def _balanceable_fitness(Y: Floats, spread: Floats, rows: Ints, key: int) -> Floats:
    """NMPSO's blend of spread and convergence; all zero where the spreads do not differ."""
    closeness, along, across = np.empty(rows.size), np.empty(rows.size), np.empty(rows.size)
    for a in range(rows.size):
        total = squares = 0.0
        for value in Y[rows[a]]:
            total, squares = total + value, squares + value * value
        closeness[a], along[a] = 1 - np.sqrt(squares), total / np.sqrt(Y.shape[1])
        across[a] = np.sqrt(max(squares - along[a] ** 2, 0.0))
    fitness, low, high = np.zeros(rows.size), spread.min(), spread.max()
    means = spread.mean(), closeness.mean(), along.mean(), across.mean()
    for a in range(rows.size if low < high else 0):
        roomy, close, far = spread[a] > means[0], closeness[a] > means[1], along[a] > means[2]
        first, second = 0.8 + 0.3 * uniform(key, a), 0.8 + 0.3 * uniform(key, ~a)
        if close and far:
            first, second = 0.9 if roomy else 0.6, 1.0
        elif close:
            first, second = 1.0 if roomy else first, 1.0
        elif far or across[a] <= means[3]:
            first, second = 1.0 if roomy else 0.2, 0.2
        elif roomy:
            first = second = 1.0
        fitness[a] = first * (spread[a] - low) / (high - low) + second * closeness[a]
    return fitness


@kernel
def balanceable_survivors(
    F: Floats,
    violation: Floats,
    Y: Floats,
    shifted: Floats,
    n_members: int,
    capacity: int,
    key: int,
) -> Ints:
    """Offer the rows after the first `n_members` in turn. Returns the archive, fittest first.

    `Y` is the scaled objectives and `shifted` their shifted distances.
    """
    inside, nearest = np.arange(len(F)) < n_members, np.arange(len(F))
    for new in range(n_members, len(F)):
        inside[new] = True
        for row in range(new):
            if inside[row] and beats(F[row], violation[row], F[new], violation[new]):
                inside[new] = False
                break
        for row in range(new if inside[new] else 0):
            inside[row] &= not beats(F[new], violation[new], F[row], violation[row])
            if nearest[row] != row and shifted[row, new] < shifted[row, nearest[row]]:
                nearest[row] = new
        rows = np.flatnonzero(inside)
        if rows.size > capacity:
            spread = _spreads(shifted, inside, rows, nearest)
            inside[rows[_balanceable_fitness(Y, spread, rows, subkey(key, new)).argmin()]] = False
    rows = np.flatnonzero(inside)
    spread = _spreads(shifted, inside, rows, nearest)
    return rows[stable_order(-_balanceable_fitness(Y, spread, rows, key))]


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
