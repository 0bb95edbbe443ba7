"""Selection by distances in objective space: nearest-neighbour truncation and SPEA2's fitness.

Distances are computed from one point at a time when needed, which is as quick as reading them from
a matrix and takes O(n) memory. `columns` holds points as one row an objective.
"""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.intrinsics import add, least
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.sorting import lexical_order, order_by, stable_order


@inlined
def _measure_from(columns: Floats, point: int, squares: Floats) -> None:
    """Squared distances from `point`; infinite to itself."""
    x, y = columns[0, point], columns[1, point]
    for j in range(squares.size):
        squares[j] = (columns[0, j] - x) ** 2 + (columns[1, j] - y) ** 2
    for m in range(2, len(columns)):
        z = columns[m, point]
        for j in range(squares.size):
            squares[j] += (columns[m, j] - z) ** 2
    squares[point] = np.inf


@inlined
def _minimum(values: Floats) -> float:
    smallest = np.inf
    for j in range(values.size):
        smallest = least(smallest, values[j])
    return smallest


@inlined
def _pass_level(squares: Floats, level: float) -> tuple[int, float]:
    """How many distances equal `level`, and the next larger one."""
    count, following = 0, np.inf
    for j in range(squares.size):
        count += squares[j] == level
        following = least(following, squares[j] if squares[j] > level else np.inf)
    return count, following


@inlined
def _more_crowded(ours: Floats, theirs: Floats, level: float) -> bool:
    """Whether our sorted distances come lexically before theirs. Both start at `level`."""
    while level < np.inf:
        (n_ours, level), (n_theirs, their_level) = (
            _pass_level(ours, level),
            _pass_level(theirs, level),
        )
        if n_ours != n_theirs:
            return n_ours > n_theirs
        if level != their_level:
            return level < their_level
    return False


@inlined
def _thin_copies(points: Floats, count: int) -> Bools:
    """Copies go first, the earliest of the largest group each time: whole rounds of that."""
    order, later_copies = lexical_order(points), np.zeros(len(points), np.int64)
    for i in range(len(points) - 2, -1, -1):
        same = True
        for m in range(points.shape[1]):
            same &= points[order[i], m] == points[order[i + 1], m]
        later_copies[order[i]] = later_copies[order[i + 1]] + 1 if same else 0
    allowed = kept = 0
    while kept < count:
        allowed += 1
        kept = 0
        for copies in later_copies:
            kept += int(copies < allowed)
    keep = np.empty(len(points), np.bool_)
    for i in range(len(points)):
        keep[i] = later_copies[i] < allowed
    return keep


@kernel
def truncate(points: Floats, count: int) -> Bools:
    """Which `count` of the rows `points` stay (Zitzler, Laumanns and Thiele 2001).

    The one nearest to another goes, again and again. Ties are settled by the second-nearest
    distance and so on, and at last against the earlier row.
    """
    keep = _thin_copies(points, min(count, len(points)))
    rows = np.flatnonzero(keep)
    if rows.size <= count:
        return keep
    # Removed points lie at infinity, and so does the padding to whole vectors.
    width = -(-rows.size // 32) * 32
    columns, nearest = np.full((points.shape[1], width), np.inf), np.full(width, np.inf)
    for i in range(rows.size):
        for m in range(len(columns)):
            columns[m, i] = points[rows[i], m]
    worst, rival = np.empty(width), np.empty(width)
    for i in range(rows.size):
        _measure_from(columns, i, rival)
        nearest[i] = _minimum(rival)
    for _ in range(rows.size - count):
        closest, loser = _minimum(nearest), -1
        for i in range(rows.size):
            if nearest[i] == closest and keep[rows[i]] and (loser < 0 or worst[i] > 0):
                _measure_from(columns, i, rival)
                if loser < 0 or _more_crowded(rival, worst, closest):
                    loser, worst, rival = i, rival, worst
        keep[rows[loser]], nearest[loser], columns[0, loser] = False, np.inf, np.inf
        for i in range(rows.size):
            if nearest[i] == worst[i] and keep[rows[i]]:
                _measure_from(columns, i, rival)
                nearest[i] = _minimum(rival)
    return keep


@inlined
def _relate(columns: Floats, point: int, above: Bools, below: Bools) -> None:
    """Which points are nowhere worse than `point`, and which nowhere better."""
    above[:], below[:] = True, True
    for m in range(len(columns)):
        value = columns[m, point]
        for j in range(above.size):
            above[j] &= columns[m, j] <= value
            below[j] &= columns[m, j] >= value


@kernel
def spea2_survivors(columns: Floats, front: Ints, count: int) -> Ints:
    """The `count` points of lowest SPEA2 fitness. They must be listed by ascending `front`.

    A point is less fit than its dominators, so fronts are visited only while one could still win.
    """
    size = front.size
    strength, fitness = np.zeros(size), np.full(size, np.inf)
    above, below = np.empty(size, np.bool_), np.empty(size, np.bool_)
    bar, fittest_in_front = 0.0, np.inf
    for i in range(size):
        if i and front[i] > front[i - 1]:
            if i >= count and fittest_in_front >= bar:
                break
            fittest_in_front = np.inf
        _relate(columns, i, above, below)
        n_dominated, raw = 0, 0.0
        for j in range(size):
            n_dominated += below[j] & (not above[j])
            raw = add(raw, strength[j] if above[j] & (not below[j]) else 0.0)
        strength[i], fitness[i], fittest_in_front = n_dominated, raw, min(fittest_in_front, raw)
        bar = max(bar, raw) if i < count else bar
    # The density term is below 1/2, so it only settles ties at the cut.
    cut, squares = fitness[stable_order(fitness)[count - 1]], np.empty(size)
    for i in range(size):
        if fitness[i] == cut:
            _measure_from(columns, i, squares)
            passed, kth = 0, _minimum(squares)
            while True:
                n_equal, following = _pass_level(squares, kth)
                passed += n_equal
                if passed >= int(np.sqrt(size)):
                    break
                kth = following
            fitness[i] += 1 / (np.sqrt(kth) + 2)
    return stable_order(fitness)[:count]


@kernel
def thin_by_crowding(F: Floats, rows: Ints, count: int) -> Ints:
    """`count` of the ascending `rows` of one front: the most crowded goes, one at a time."""
    orders = [order_by(F, rows, m) for m in range(F.shape[1])]
    left, distance = rows.copy(), np.empty(len(F))
    for size in range(rows.size, count, -1):
        for row in left[:size]:
            distance[row] = 0
        for m, order in enumerate(orders):
            distance[order[0]] = distance[order[size - 1]] = np.inf
            extent = F[order[size - 1], m] - F[order[0], m]
            for k in range(1, size - 1 if extent > 0 else 0):
                distance[order[k]] += (F[order[k + 1], m] - F[order[k - 1], m]) / extent
        loser = left[0]
        for row in left[:size]:
            loser = row if distance[row] < distance[loser] else loser
        _close_up(left[:size], loser)
        for order in orders:
            _close_up(order[:size], loser)
    return left[:count]


@inlined
def _close_up(rows: Ints, gone: int) -> None:
    kept = 0
    for row in rows:
        rows[kept] = row
        kept += row != gone
