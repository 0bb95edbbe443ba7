"""Order statistics without sorting."""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.intrinsics import greatest, least
from distmoea.kernels.jit import inlined, kernel


@inlined
def kth_least(values: Floats, k: int, guess: float) -> float:
    """Found by counting passes, which vectorise and, unlike partitioning, do not mind ties.

    The row before gives a good `guess`.
    """
    low, high, n_under_low, n_to_high = -np.inf, np.inf, 0, values.size
    interpolate = False
    while low < high:
        n_less = count = 0
        for j in range(values.size):
            n_less, count = n_less + (values[j] < guess), count + (values[j] <= guess)
        if n_less < k <= count:
            return guess
        under, over = -np.inf, np.inf
        for j in range(values.size):
            value = values[j]
            under = greatest(under, value if value < guess else -np.inf)
            over = least(over, value if value > guess else np.inf)
        if k == n_less or k == count + 1:
            return under if k == n_less else over
        if low == -np.inf:
            low, high = np.inf, -np.inf
            for j in range(values.size):
                low, high = least(low, values[j]), greatest(high, values[j])
        if k < n_less:
            high, n_to_high = under, n_less
        else:
            low, n_under_low = over, count
        interpolate = not interpolate
        share = (k - n_under_low) / (n_to_high - n_under_low + 1) if interpolate else 0.5
        guess = low + share * (high - low)
    return low


@inlined
def _nearer(values: Floats, k: int, guess: float, density: float) -> float:
    """A better guess of the k-th least, by Newton's steps with `density` values a unit."""
    low, high, n_to_low, n_to_high = -np.inf, np.inf, 0, values.size
    for attempt in range(12):
        count = 0
        for j in range(values.size):
            count += values[j] <= guess
        if k - 1 <= count <= k:
            break
        if count < k:
            low, n_to_low = guess, count
        else:
            high, n_to_high = guess, count
        if high - low < np.inf:
            guess = low + (high - low) * (k - 0.5 - n_to_low) / (n_to_high - n_to_low)
        else:
            guess += (k - 0.5 - count) / density * 1.5**attempt
    return guess


@inlined
def _first_ranks(values: Floats, count: int, guess: float, density: float, among: Bools) -> float:
    """Mark the `count` least values, equal ones by index. Returns the greatest of them."""
    if count == 0 or count == values.size:
        among[:] = count > 0
        return guess
    limit = kth_least(values, count, _nearer(values, count, guess, density))
    surplus = -count
    for j in range(values.size):
        among[j] = values[j] <= limit
        surplus += values[j] <= limit
    j = values.size
    while surplus:
        j -= 1
        if values[j] == limit:
            among[j], surplus = False, surplus - 1
    return limit


@kernel
def rank_ranges(values: Floats, edges: Ints, chosen: Ints) -> Bools:
    """In row i, the entries whose rank is in [edges[chosen[i]], edges[chosen[i] + 1])."""
    inside, before = np.empty(values.shape, np.bool_), np.empty(values.shape[1], np.bool_)
    guesses, width = np.zeros(edges.size), 1e-300
    for j in range(values.shape[1] if len(values) else 0):
        width = greatest(width, abs(values[0, j] - values[0, 0]))
    density = values.shape[1] / width
    for i in range(len(values)):
        start, end = chosen[i], chosen[i] + 1
        guesses[start] = _first_ranks(values[i], edges[start], guesses[start], density, before)
        guesses[end] = _first_ranks(values[i], edges[end], guesses[end], density, inside[i])
        for j in range(before.size):
            inside[i, j] ^= before[j]
    return inside
