"""Selection that evens out the numbers in grid cells or around reference directions."""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.intrinsics import greatest
from distmoea.kernels.jit import inlined, kernel

PBI_PENALTY = 5
SCALARISATIONS = ("pbi", "tchebycheff", "weighted-sum")


@kernel
def thin_cells(cell: Ints, count: int, uniforms: Floats) -> Bools:
    """Keep `count` members, removing again and again a random one of a fullest cell."""
    keep, sizes = np.ones(cell.size, np.bool_), np.zeros(cell.size, np.int64)
    for number in cell:
        sizes[number] += 1
    candidates = np.empty(cell.size, np.int64)
    for step in range(cell.size - count):
        fullest, n_candidates = sizes.max(), 0
        for i in range(cell.size):
            candidates[n_candidates] = i
            n_candidates += keep[i] & (sizes[cell[i]] == fullest)
        loser = candidates[int(uniforms[step] * n_candidates)]
        keep[loser] = False
        sizes[cell[loser]] -= 1
    return keep


@kernel
def fill_niches(niche: Ints, distance: Floats, crowd: Ints, count: int, uniforms: Floats) -> Bools:
    """NSGA-III's choice of `count` candidates for the directions with the smallest `crowd`."""
    taken, waiting = np.zeros(niche.size, np.bool_), np.zeros(crowd.size, np.int64)
    for direction in niche:
        waiting[direction] += 1
    options = np.empty(max(crowd.size, niche.size), np.int64)
    for step in range(count):
        smallest, n_options = 1 << 60, 0
        for direction in range(crowd.size):
            if waiting[direction] and crowd[direction] <= smallest:
                n_options = n_options if crowd[direction] == smallest else 0
                smallest, options[n_options] = crowd[direction], direction
                n_options += 1
        direction, n_options = options[int(uniforms[2 * step] * n_options)], 0
        for i in range(niche.size):
            options[n_options] = i
            n_options += (niche[i] == direction) & (not taken[i])
        chosen = options[int(uniforms[2 * step + 1] * n_options)]
        for i in options[: n_options if smallest == 0 else 0]:
            chosen = i if distance[i] < distance[chosen] else chosen
        taken[chosen] = True
        crowd[direction] += 1
        waiting[direction] -= 1
    return taken


@kernel
def largest_projections(F: Floats, columns: Floats) -> Ints:
    """For each row, the direction (a column of `columns`) on which it projects farthest."""
    best, projections = np.zeros(len(F), np.int64), np.empty(columns.shape[1])
    for i in range(len(F)):
        projections[:] = 0
        for m in range(len(columns)):
            for k in range(projections.size):
                projections[k] += F[i, m] * columns[m, k]
        largest = -np.inf
        for k in range(projections.size):
            largest = greatest(largest, projections[k])
        while projections[best[i]] < largest:
            best[i] += 1
    return best


@inlined
def _scalarised(point: Floats, ideal: Floats, weights: Floats, rule: int, penalty: float) -> float:
    along = squares = largest = 0.0
    for m in range(point.size):
        gap = point[m] - ideal[m]
        along, squares = along + gap * weights[m], squares + gap * gap
        largest = max(largest, gap * weights[m])
    if rule == 0:
        return float(along + penalty * np.sqrt(max(squares - along * along, 0.0)))
    return largest if rule == 1 else along


@kernel
def replace_beaten(
    child: Floats,
    point: Floats,
    excess: Floats,
    rows: Ints,
    weights: Floats,
    X: Floats,
    F: Floats,
    violation: Floats,
    ideal: Floats,
    rule: int,
    penalty: float,
) -> None:
    """One child lowers `ideal` and, if it is valid, replaces those of `rows` that it is at least as
    good as, each by its own weights.

    `rule` counts in SCALARISATIONS. PBI takes weights of length 1.
    """
    for m in range(ideal.size):
        ideal[m] = min(ideal[m], point[0, m])
    for i in range(rows.size if excess[0] == 0 else 0):
        row, ours = rows[i], _scalarised(point[0], ideal, weights[i], rule, penalty)
        if ours <= _scalarised(F[row], ideal, weights[i], rule, penalty):
            for j in range(X.shape[1]):
                X[row, j] = child[0, j]
            for m in range(ideal.size):
                F[row, m] = point[0, m]
            violation[row] = 0
