"""Pareto ranking: non-dominated fronts, crowding distance and tournaments on them."""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.random import below

# Up to this many rows, a vectorised look at all earlier ones is faster than a search among fronts.
_SCANNED_ROWS = 1500


@kernel
def stable_order(keys: Floats) -> Ints:
    """Indices by ascending key, equal keys in list order. A merge sort without data branches."""
    count = keys.size
    order, spare = np.empty(count, np.int64), np.empty(count, np.int64)
    sorted_keys, spare_keys = np.empty(count), np.empty(count)
    # Within a run of 32, counting the smaller keys is faster than moving any.
    width = 32
    for start in range(0, count, width):
        run = keys[start : start + width]
        for i in range(run.size):
            place = start
            for j in range(run.size):
                place += (run[j] < run[i]) | ((run[j] == run[i]) & (j < i))
            order[place], sorted_keys[place] = start + i, run[i]
    while width < count:
        for start in range(0, count, 2 * width):
            middle, end = min(start + width, count), min(start + 2 * width, count)
            left, right = start, middle
            for place in range(start, end):
                from_left = right == end or (
                    left < middle and sorted_keys[left] <= sorted_keys[right]
                )
                source = left if from_left else right
                spare[place], spare_keys[place] = order[source], sorted_keys[source]
                left += from_left
                right += not from_left
        order, spare, sorted_keys, spare_keys = spare, order, spare_keys, sorted_keys
        width *= 2
    return order


@kernel
def order_by(F: Floats, rows: Ints, objective: int) -> Ints:
    """`rows` by ascending value of one objective, stably."""
    keys = np.empty(rows.size)
    for i in range(rows.size):
        keys[i] = F[rows[i], objective]
    order = stable_order(keys)
    for i in range(rows.size):
        order[i] = rows[order[i]]
    return order


@inlined
def _agree(F: Floats, a: int, b: int, n_objectives: int) -> bool:
    same = True
    for m in range(n_objectives):
        same &= F[a, m] == F[b, m]
    return same


@kernel
def lexical_order(F: Floats) -> Ints:
    """Rows by first objective, ties by the second, and so on; equal rows in list order."""
    count = len(F)
    order = np.arange(count)
    for objective in range(F.shape[1]):
        start = 0
        for end in range(1, count + 1):
            if end < count and _agree(F, order[start], order[end], objective):
                continue
            if end - start > 1:
                tied = order_by(F, order[start:end], objective)
                for i in range(tied.size):
                    order[start + i] = tied[i]
            start = end
    return order


@inlined
def _dominated_in_chain(F: Floats, row: int, member: int, earlier: Ints) -> bool:
    # Members precede `row` lexically, so the first objective needs no look. With two objectives
    # the latest member of a front has its least second value, so no other does either.
    if F.shape[1] == 2:
        return bool(F[member, 1] <= F[row, 1])
    while member >= 0:
        covers = True
        for m in range(1, F.shape[1]):
            covers &= F[member, m] <= F[row, m]
        if covers:
            return True
        member = earlier[member]
    return False


@inlined
def _worst_dominator(F: Floats, row: int, seconds: Floats, thirds: Floats, fronts: Ints) -> int:
    """With three objectives: the last of the `fronts` of earlier rows that dominate this one."""
    second, third, worst = F[row, 1], F[row, 2], 0
    for k in range(fronts.size):
        front = fronts[k]
        worst = max(worst, front if (seconds[k] <= second) & (thirds[k] <= third) else 0)
    return worst


@kernel
def front_numbers(F: Floats, violation: Floats, distinct: bool) -> Ints:
    """Non-dominated fronts from 1, in O(n) memory (Zhang et al., IEEE TEVC 19(2), 2015).

    Infeasible rows follow all feasible ones, a front for each value of `violation`. With
    `distinct`, a row that repeats an earlier one gets 0.
    """
    count = len(F)
    front = np.zeros(count, np.int64)
    latest, earlier = np.empty(count, np.int64), np.empty(count, np.int64)
    infeasible, excess = np.empty(count, np.int64), np.empty(count)
    scan = F.shape[1] == 3 and count <= _SCANNED_ROWS
    seconds, thirds, placed = np.empty(count), np.empty(count), np.empty(count, np.int64)
    n_fronts = n_infeasible = n_placed = 0
    previous = -1
    for row in lexical_order(F):
        if violation[row] > 0:
            infeasible[n_infeasible], excess[n_infeasible] = row, violation[row]
            n_infeasible += 1
        elif previous >= 0 and _agree(F, row, previous, F.shape[1]):
            front[row] = 0 if distinct else front[previous]
        elif scan:
            number = 1 + _worst_dominator(F, row, seconds, thirds, placed[:n_placed])
            seconds[n_placed], thirds[n_placed], placed[n_placed] = F[row, 1], F[row, 2], number
            front[row], previous, n_fronts = number, row, max(n_fronts, number)
            n_placed += 1
        else:
            low, high = 0, n_fronts
            while low < high:
                middle = (low + high) // 2
                if _dominated_in_chain(F, row, latest[middle], earlier):
                    low = middle + 1
                else:
                    high = middle
            earlier[row] = latest[low] if low < n_fronts else -1
            latest[low], front[row], previous = row, low + 1, row
            n_fronts = max(n_fronts, low + 1)
    previous = -1
    for i in stable_order(excess[:n_infeasible]):
        row = infeasible[i]
        if previous < 0 or violation[row] > violation[previous]:
            n_fronts += 1
        elif distinct and _agree(F, row, previous, F.shape[1]):
            continue
        front[row], previous = n_fronts, row
    return front


@kernel
def leading_rows(front: Ints, count: int) -> tuple[Ints, int]:
    """The rows of the fewest leading fronts that hold `count`, and the last of those fronts."""
    sizes = np.zeros(front.size + 1, np.int64)
    for number in front:
        sizes[number] += 1
    last = covered = 0
    while covered < min(count, front.size - sizes[0]):
        last += 1
        covered += sizes[last]
    rows, filled = np.empty(covered, np.int64), 0
    for row in range(front.size):
        if 0 < front[row] <= last:
            rows[filled] = row
            filled += 1
    return rows, last


@kernel
def crowding_distances(F: Floats, front: Ints, rows: Ints) -> Floats:
    """NSGA-II's crowding distance of each of `rows` among those of its own front; 0 elsewhere.

    An objective that is constant over a front adds nothing to its inner members.
    """
    distance = np.zeros(len(F))
    first, last = np.empty(len(F) + 1, np.int64), np.empty(len(F) + 1, np.int64)
    before, after = np.empty(len(F), np.int64), np.empty(len(F), np.int64)
    for m in range(F.shape[1]):
        last[:] = -1
        for row in order_by(F, rows, m):
            before[row] = last[front[row]]
            if before[row] < 0:
                first[front[row]] = row
            else:
                after[before[row]] = row
            last[front[row]] = row
        for row in rows:
            low, high = first[front[row]], last[front[row]]
            if row == low or row == high:
                distance[row] = np.inf
            elif F[high, m] > F[low, m]:
                distance[row] += (F[after[row], m] - F[before[row], m]) / (F[high, m] - F[low, m])
    return distance


@kernel
def crowding_survivors(F: Floats, front: Ints, count: int) -> tuple[Ints, Floats]:
    """NSGA-II's `count` survivors in list order, and the crowding distance of every row."""
    rows, last = leading_rows(front, count)
    distance = crowding_distances(F, front, rows)
    contested, keys, n_contested = np.empty(rows.size, np.int64), np.empty(rows.size), 0
    for i in range(rows.size):
        if front[rows[i]] == last:
            contested[n_contested], keys[n_contested] = i, -distance[rows[i]]
            n_contested += 1
    order = stable_order(keys[:n_contested])
    for loser in order[n_contested - max(rows.size - count, 0) :]:
        rows[contested[loser]] = -1
    kept = 0
    for row in rows:
        rows[kept] = row
        kept += row >= 0
    return rows[:kept], distance


@kernel
def tournament_winners(front: Ints, merit: Floats, count: int, key: int) -> Ints:
    """Winners of `count` binary tournaments: the lower front, then the higher merit."""
    winners = np.empty(count, np.int64)
    for i in range(count):
        a, b = below(key, 2 * i, front.size), below(key, 2 * i + 1, front.size)
        b_wins = (front[b] < front[a]) | ((front[b] == front[a]) & (merit[b] > merit[a]))
        winners[i] = b if b_wins else a
    return winners


@inlined
def beats(a: Floats, a_violation: float, b: Floats, b_violation: float) -> bool:
    """By smaller violation or, if both are feasible, by Pareto dominance."""
    nowhere_worse, somewhere_better = a_violation == 0, False
    for m in range(a.size):
        nowhere_worse &= a[m] <= b[m]
        somewhere_better |= a[m] < b[m]
    return (a_violation < b_violation) | (nowhere_worse & somewhere_better)


@kernel
def dominates(A: Floats, a_violation: Floats, B: Floats, b_violation: Floats) -> Bools:
    """Row by row, whether A beats B."""
    wins = np.empty(len(A), np.bool_)
    for i in range(len(A)):
        wins[i] = beats(A[i], a_violation[i], B[i], b_violation[i])
    return wins


@kernel
def dominator_matrix(F: Floats, violation: Floats) -> Bools:
    """Entry (i, j) tells whether row j beats row i."""
    matrix = np.empty((len(F), len(F)), np.bool_)
    for i in range(len(F)):
        for j in range(len(F)):
            matrix[i, j] = beats(F[j], violation[j], F[i], violation[i])
    return matrix


@kernel
def dominators_of(F: Floats, violation: Floats, row: int) -> Ints:
    """The rows that beat `row`."""
    found, count = np.empty(len(F), np.int64), 0
    for other in range(len(F)):
        found[count] = other
        count += beats(F[other], violation[other], F[row], violation[row])
    return found[:count]
