"""PM-MOEA's evolutionary search for frequent sets of non-zero variables.

An upper pattern matches the supports that it contains; a lower one, those that contain it.
"""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.intrinsics import popcount
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.masks import flip_in_balance, masks_with_counts, with_differences
from distmoea.kernels.random import subkey, uniform
from distmoea.kernels.sorting import front_numbers, leading_rows, stable_order, tournament_winners
from distmoea.kernels.truncation import truncate_by_distances

PATTERNS, _GENERATIONS = 20, 10
# Multiplying eight bytes of 0 or 1 by this gathers them as bits in the top byte.
_GATHERER = np.uint64(0x0102040810204080)


@kernel
def _packed(masks: Bools) -> Ints:
    """One column a mask and one row a word, so that loops over masks vectorise."""
    words, line = (
        np.zeros((-(-masks.shape[1] // 64), len(masks)), np.int64),
        np.zeros(masks.shape[1] // 64 * 64 + 64, np.uint8),
    )
    eights = line.view(np.uint64)
    for i in range(len(masks)):
        for j in range(masks.shape[1]):
            line[j] = masks[i, j]
        for k in range(8 * len(words)):
            words[k >> 3, i] |= np.int64((eights[k] * _GATHERER) >> np.uint64(56)) << (8 * (k & 7))
    return words


@kernel
def pattern_objectives(patterns: Bools, supports: Ints, sizes: Floats, upper: bool) -> Floats:
    """The share of the packed `supports` that a pattern misses, and its misfit to the rest."""
    words, F, shared = (
        _packed(patterns),
        np.ones((len(patterns), 2)),
        np.empty(sizes.size, np.int64),
    )
    inverses = 1 / np.maximum(sizes, 1e-300)
    for i in range(len(patterns)):
        shared[:], size = 0, 0
        for k in range(len(words)):
            word = words[k, i]
            size += popcount(word)
            for s in range(shared.size):
                shared[s] += popcount(word & supports[k, s])
        n_matched, total = 0, 0.0
        for s in range(shared.size):
            if shared[s] == (sizes[s] if upper else size):
                n_matched, total = n_matched + 1, total + (sizes[s] if upper else inverses[s])
        if n_matched:
            fit = (total / n_matched / size if size else 1.0) if upper else total / n_matched * size
            F[i, 0], F[i, 1] = 1 - n_matched / shared.size, 1 - fit
    return F


@kernel
def _select(patterns: Bools, F: Floats) -> tuple[Bools, Floats, Ints]:
    """Distinct patterns by fronts, the last truncated by Hamming distance."""
    words, repeats = _packed(patterns), np.zeros(len(F))
    for i in range(len(F)):
        for j in range(i):
            if F[i, 0] == F[j, 0] and F[i, 1] == F[j, 1] and _hamming(words, i, j) == 0:
                repeats[i] = 1
                break
    front = front_numbers(F, repeats, False)
    for i in range(len(F)):
        front[i] = 0 if repeats[i] else front[i]
    rows, last = leading_rows(front, PATTERNS)
    contested = np.flatnonzero(front == last)
    distances = np.full((contested.size, contested.size), np.inf)
    for a in range(contested.size):
        for b in range(a):
            distances[a, b] = distances[b, a] = _hamming(words, contested[a], contested[b])
    keep = truncate_by_distances(distances, PATTERNS - rows.size + contested.size)
    for a in range(contested.size):
        front[contested[a]] *= keep[a]
    rows = leading_rows(front, min(PATTERNS, rows.size))[0]
    return _stacked(patterns, rows, patterns[:0]), F[rows], front[rows]


@inlined
def _hamming(words: Ints, a: int, b: int) -> int:
    distance = 0
    for k in range(len(words)):
        distance += popcount(words[k, a] ^ words[k, b])
    return distance


@kernel
def _stacked(masks: Bools, rows: Ints, more: Bools) -> Bools:
    stack = np.empty((rows.size + len(more), masks.shape[1]), np.bool_)
    for i in range(len(stack)):
        source = masks[rows[i]] if i < rows.size else more[i - rows.size]
        for j in range(source.size):
            stack[i, j] = source[j]
    return stack


@kernel
def _first_candidates(
    earlier: Bools, supports: Bools, sizes: Floats, upper: bool, key: int
) -> Bools:
    """The earlier patterns, unions or intersections of supports, unit patterns, and the supports.

    A unit pattern is one variable, or all but one. No more than a list's worth could survive, and
    their objectives follow from column sums, so only the best are made.
    """
    n, d = supports.shape
    counts, combined = np.empty(PATTERNS, np.int64), np.full((2 * PATTERNS, d), not upper)
    for i in range(PATTERNS):
        counts[i] = np.ceil(uniform(key, i) ** 2 * n)
    chosen, n_matched, totals = (
        masks_with_counts(counts, n, subkey(key, 0)),
        np.zeros(d),
        np.zeros(d),
    )
    for s in range(n):
        support, weight = supports[s], sizes[s] if upper else 1 / max(sizes[s], 1.0)
        for i in range(PATTERNS):
            for j in range(d if chosen[i, s] else 0):
                combined[i, j] = (
                    (combined[i, j] | support[j]) if upper else (combined[i, j] & support[j])
                )
        for j in range(d):
            matches = 1.0 if support[j] != upper else 0.0
            n_matched[j], totals[j] = n_matched[j] + matches, totals[j] + matches * weight
    F, keys = np.empty((d, 2)), np.empty(d)
    for j in range(d):
        F[j, 0], F[j, 1] = -n_matched[j], -totals[j] / max(n_matched[j], 1.0)
    front = front_numbers(F, np.zeros(d), False)
    for j in range(d):
        keys[j] = front[j] + uniform(key, ~j)
    units = stable_order(keys)[:PATTERNS]
    for i in range(units.size):
        combined[PATTERNS + i] = upper
        combined[PATTERNS + i, units[i]] = not upper
    stack = _stacked(earlier, np.arange(len(earlier)), combined[: PATTERNS + units.size])
    return _stacked(stack, np.arange(len(stack)), supports)


@kernel
def mine(earlier: Bools, supports: Bools, upper: bool, key: int) -> Bools:
    """At most 20 patterns that match many `supports` closely."""
    packed, sizes = _packed(supports), np.zeros(len(supports))
    for k in range(len(packed)):
        for s in range(sizes.size):
            sizes[s] += popcount(packed[k, s])
    candidates = _first_candidates(earlier, supports, sizes, upper, subkey(key, 0))
    patterns, F, front = _select(candidates, pattern_objectives(candidates, packed, sizes, upper))
    everywhere = np.ones((1, supports.shape[1]), np.bool_)
    for generation in range(1, _GENERATIONS + 1):
        own = subkey(key, generation)
        parents = tournament_winners(front, np.zeros(front.size), 2 * PATTERNS, subkey(own, 0))
        children, differences = with_differences(patterns, parents[:PATTERNS], parents[PATTERNS:])
        flip_in_balance(children, differences, 0.5, subkey(own, 1))
        flip_in_balance(children, everywhere, 1 / everywhere.size, subkey(own, 2))
        all_F = np.concatenate((F, pattern_objectives(children, packed, sizes, upper)))
        patterns, F, front = _select(_stacked(patterns, np.arange(len(F)), children), all_F)
    return patterns
