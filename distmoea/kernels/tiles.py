"""Distances between a set and a reference front that is cut into tiles of neighbouring points.

Only pairs that the tiles' bounding boxes cannot rule out are measured. Rounding is monotonic, so
the results are those of measuring all pairs, to the last bit.
"""

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.intrinsics import greatest, least
from distmoea.kernels.jit import inlined, kernel

TILE = 64
# Rows of the table of squared distances from each point of the set to one box.
_NEAR, _FAR, _NEAR_WORSE, _FAR_WORSE = range(4)


def tiled_order(points: Floats) -> Ints:
    """The rows in an order in which each `TILE` in turn lie together: a k-d tree's leaves."""
    if len(points) <= TILE:
        return np.arange(len(points))
    middle = TILE * -(-len(points) // (2 * TILE))
    widest = np.argmax([np.ptp(column) for column in points.T])
    halves = np.split(points[:, widest].argpartition(middle), [middle])
    return np.concatenate([half[tiled_order(points[half])] for half in halves])


@inlined
def _bound(columns: Floats, low: Floats, high: Floats, bounds: Floats) -> None:
    bounds[:] = 0
    for m in range(len(columns)):
        bottom, top = low[m], high[m]
        for i in range(columns.shape[1]):
            above, below = columns[m, i] - top, bottom - columns[m, i]
            bounds[_NEAR, i] += greatest(greatest(above, below), 0.0) ** 2
            bounds[_FAR, i] += least(above, below) ** 2
            bounds[_NEAR_WORSE, i] += greatest(above, 0.0) ** 2
            bounds[_FAR_WORSE, i] += least(below, 0.0) ** 2


@inlined
def _measure(point: Floats, tile: Floats, nearest: Floats, sums: Floats) -> float:
    """Lower the two rows of `nearest` to the distances from `point`, and return their least."""
    for m in range(point.size):
        value = point[m]
        for j in range(tile.shape[1]):
            gap = value - tile[m, j]
            sums[0, j] = gap * gap + (sums[0, j] if m else 0.0)
            sums[1, j] = gap * greatest(gap, 0.0) + (sums[1, j] if m else 0.0)
    closest = np.inf
    for j in range(tile.shape[1]):
        nearest[0, j] = least(nearest[0, j], sums[0, j])
        nearest[1, j] = least(nearest[1, j], sums[1, j])
        closest = least(closest, sums[0, j])
    return closest


@kernel
def nearest_squared(F: Floats, tiles: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Least squared distances between `F` and `tiles` (tile, objective, point) in their boxes.

    Returns those from each tile's points, plain and counting only where `F` is worse, as (tile, 2,
    point); and those from each point of `F`.
    """
    to_set, to_front = np.full((len(tiles), 2, TILE), np.inf), np.full(len(F), np.inf)
    columns, bounds, sums = F.T.copy(), np.empty((4, len(F))), np.zeros((2, TILE))
    for t in range(len(tiles)):
        _bound(columns, low[t], high[t], bounds)
        for i in range(len(F)):
            to_front[i] = least(to_front[i], bounds[_FAR, i])
    for t in range(len(tiles)):
        _bound(columns, low[t], high[t], bounds)
        reach = reach_worse = np.inf
        for i in range(len(F)):
            reach = least(reach, bounds[_FAR, i])
            reach_worse = least(reach_worse, bounds[_FAR_WORSE, i])
        for i in range(len(F)):
            near = bounds[_NEAR, i]
            if (near <= reach) | (near < to_front[i]) | (bounds[_NEAR_WORSE, i] <= reach_worse):
                to_front[i] = least(to_front[i], _measure(F[i], tiles[t], to_set[t], sums))
    return to_set, to_front
