"""PM-MOEA's evolutionary search for frequent sets of non-zero variables.

An upper pattern matches the supports that it contains; a lower one, those that contain it. Sets are
rows of 64-bit words.
"""

import numpy as np

from distmoea.kernels.arrays import Array, Bools, Floats, Ints
from distmoea.kernels.intrinsics import add, popcount
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.masks import masks_with_counts
from distmoea.kernels.random import next_site, subkey, uniform
from distmoea.kernels.sorting import front_numbers, leading_rows, stable_order, tournament_winners

PATTERNS, _GENERATIONS = 20, 10


@kernel
def packed(rows: Array, columns: Ints) -> Ints:
    """Which of `columns` are non-zero in each row."""
    words = np.empty((len(rows), -(-columns.size // 64)), np.int64)
    for i in range(len(rows)):
        for k in range(words.shape[1]):
            word, part = 0, columns[64 * k : 64 * k + 64]
            for bit in range(part.size):
                word |= int(rows[i, np.uint64(part[bit])] != 0) << bit
            words[i, k] = word
    return words


@kernel
def unpacked_over(earlier: Bools, words: Ints, columns: Ints) -> Bools:
    """Masks with `words` in `columns`, and elsewhere the bits of the same row of `earlier`."""
    masks = np.zeros((len(words), earlier.shape[1]), np.bool_)
    for i in range(len(words)):
        for j in range(earlier.shape[1] if i < len(earlier) else 0):
            masks[i, j] = earlier[i, j]
        for k in range(columns.size):
            masks[i, np.uint64(columns[k])] = words[i, k >> 6] >> (k & 63) & 1
    return masks


@kernel
def pattern_objectives(patterns: Ints, columns: Ints, sizes: Floats, upper: bool) -> Floats:
    """The share of supports that a pattern misses, and its misfit to the rest.

    `columns` holds the supports as one row a word, so that loops over them vectorise.
    """
    F, clashes = np.ones((len(patterns), 2)), np.empty(sizes.size, np.int64)
    weights = sizes if upper else 1 / np.maximum(sizes, 1.0)
    for i in range(len(patterns)):
        clashes[:], size = 0, 0
        for k in range(len(columns)):
            word = patterns[i, k]
            size += popcount(word)
            for s in range(clashes.size):
                clashes[s] |= (word ^ columns[k, s]) & (~word if upper else word)
        n_matched, total = 0, 0.0
        for s in range(clashes.size):
            weight = weights[s]
            n_matched, total = (
                n_matched + (clashes[s] == 0),
                add(total, 0.0 if clashes[s] else weight),
            )
        if n_matched:
            fit = (total / n_matched / size if size else 1.0) if upper else total / n_matched * size
            F[i, 0], F[i, 1] = 1 - n_matched / clashes.size, 1 - fit
    return F


@inlined
def _hamming(patterns: Ints, a: int, b: int) -> int:
    distance = 0
    for k in range(patterns.shape[1]):
        distance += popcount(patterns[a, k] ^ patterns[b, k])
    return distance


@kernel
def truncate_patterns(patterns: Ints, count: int) -> Bools:
    """Nearest-neighbour truncation by Hamming distance.

    Distances are small whole numbers and often tie, so a tally stands for each sorted list.
    """
    size, far = len(patterns), 64 * patterns.shape[1] + 1
    tallies, nearest = np.zeros((size, far + 1), np.int16), np.full(size, far)
    distances, keep = np.zeros((size, size), np.int64), np.ones(size, np.bool_)
    for a in range(size):
        for b in range(a):
            distances[a, b] = distances[b, a] = distance = _hamming(patterns, a, b)
            tallies[a, distance] += 1
            tallies[b, distance] += 1
            nearest[a], nearest[b] = min(nearest[a], distance), min(nearest[b], distance)
    for _ in range(size - count):
        closest, loser = nearest.min(), -1
        for a in range(size):
            if nearest[a] == closest:
                level = closest
                while loser >= 0 and level < far and tallies[a, level] == tallies[loser, level]:
                    level += 1
                loser = a if loser < 0 or tallies[a, level] > tallies[loser, level] else loser
        keep[loser], nearest[loser] = False, far
        for a in range(size):
            tallies[a, distances[loser, a]] -= 1
            while nearest[a] < far and tallies[a, nearest[a]] == 0:
                nearest[a] += 1
    return keep


@kernel
def _select(patterns: Ints, F: Floats) -> tuple[Ints, Floats, Ints]:
    """Distinct patterns by fronts, the last truncated by Hamming distance."""
    repeats = np.zeros(len(F))
    for i in range(len(F)):
        for j in range(i):
            if F[i, 1] == F[j, 1] and F[i, 0] == F[j, 0] and _hamming(patterns, i, j) == 0:
                repeats[i] = 1
                break
    front = front_numbers(F, repeats, False)
    for i in range(len(F)):
        front[i] = 0 if repeats[i] else front[i]
    rows, last = leading_rows(front, PATTERNS)
    if rows.size > PATTERNS:
        contested = np.flatnonzero(front == last)
        keep = truncate_patterns(patterns[contested], PATTERNS - rows.size + contested.size)
        for a in range(contested.size):
            front[contested[a]] *= keep[a]
        rows = leading_rows(front, PATTERNS)[0]
    return patterns[rows], F[rows], front[rows]


@inlined
def _flip_in_balance(bits: Ints, allowed: Ints, rate: float, key: int) -> None:
    """Flip up to `rate` of the `allowed` bits, as many on as off on average."""
    n_set = n_clear = 0
    for k in range(bits.size):
        n_set, n_clear = (
            n_set + popcount(allowed[k] & bits[k]),
            n_clear + popcount(allowed[k] & ~bits[k]),
        )
    flips = min(rate * (n_set + n_clear) / 2, float(n_set), float(n_clear))
    if flips == 0:
        return
    miss_set, miss_clear = np.log1p(-flips / n_set), np.log1p(-flips / n_clear)
    # The next set and the next clear bit to flip, counted from the current word.
    next_set, next_clear = (next_site(-1, miss_set, key, 0), next_site(-1, miss_clear, key, 1))
    for k in range(bits.size):
        ones, zeros = allowed[k] & bits[k], allowed[k] & ~bits[k]
        from_ones, next_set = _hits(ones, next_set, miss_set, subkey(key, k))
        from_zeros, next_clear = _hits(zeros, next_clear, miss_clear, subkey(key, ~k))
        bits[k] ^= from_ones | from_zeros


@inlined
def _hits(word: int, site: int, log_miss: float, key: int) -> tuple[int, int]:
    """The set bits of `word` at `site` and its successors, and the first site beyond the word."""
    hits, passed, count = 0, 0, popcount(word)
    while site < count:
        for _ in range(site - passed):
            word &= word - 1
        hits, passed, site = hits | (word & -word), site, next_site(site, log_miss, key, site)
    return hits, site - count


@kernel
def _newcomers(
    supports: Ints, sizes: Floats, everything: Ints, d: int, upper: bool, key: int
) -> Ints:
    """Unions or intersections of random supports, and then unit patterns.

    A unit pattern is one variable, or all but one. No more than a list's worth could survive, and
    their objectives follow from column sums, so only the best are made.
    """
    made, counts = (
        np.empty((PATTERNS + min(PATTERNS, d), everything.size), np.int64),
        np.empty(PATTERNS, np.int64),
    )
    for i in range(PATTERNS):
        counts[i] = np.ceil(uniform(key, i) ** 2 * len(supports))
    chosen = masks_with_counts(counts, len(supports), subkey(key, 0))
    for i in range(PATTERNS):
        for k in range(everything.size):
            word = 0 if upper else -1
            for s in range(len(supports)):
                joined = word | supports[s, k] if upper else word & supports[s, k]
                word = joined if chosen[i, s] else word
            made[i, k] = word
    n_matched, totals = np.zeros((everything.size, 64)), np.zeros((everything.size, 64))
    for s in range(len(supports)):
        weight = sizes[s] if upper else 1 / max(sizes[s], 1.0)
        for k in range(everything.size):
            matching = ~supports[s, k] if upper else supports[s, k]
            for bit in range(64):
                n_matched[k, bit] += 1.0 if matching >> bit & 1 else 0.0
                totals[k, bit] += weight if matching >> bit & 1 else 0.0
    F, keys = np.empty((d, 2)), np.empty(d)
    for j in range(d):
        F[j, 0], F[j, 1] = (
            -n_matched[j >> 6, j & 63],
            -totals[j >> 6, j & 63] / max(n_matched[j >> 6, j & 63], 1.0),
        )
    front = front_numbers(F, np.zeros(d), False)
    for j in range(d):
        keys[j] = front[j] + uniform(key, ~j)
    for i, j in enumerate(stable_order(keys)[:PATTERNS], PATTERNS):
        for k in range(everything.size):
            made[i, k] = everything[k] if upper else 0
        made[i, j >> 6] ^= 1 << (j & 63)
    return made


@kernel
def mine(earlier: Ints, supports: Ints, d: int, upper: bool, key: int) -> Ints:
    """At most 20 patterns over `d` variables that match many `supports` closely."""
    columns, sizes = supports.T.copy(), np.zeros(len(supports))
    everything, differences = np.zeros(len(columns), np.int64), np.empty(len(columns), np.int64)
    for k in range(len(columns)):
        for s in range(sizes.size):
            sizes[s] += popcount(columns[k, s])
            everything[k] |= columns[k, s]
    first = np.concatenate(
        (earlier, _newcomers(supports, sizes, everything, d, upper, subkey(key, 0)), supports)
    )
    patterns, F, front = _select(first, pattern_objectives(first, columns, sizes, upper))
    for generation in range(1, _GENERATIONS + 1):
        own = subkey(key, generation)
        parents = tournament_winners(front, np.zeros(front.size), 2 * PATTERNS, own)
        children = patterns[parents[:PATTERNS]]
        for i in range(PATTERNS):
            for k in range(differences.size):
                differences[k] = children[i, k] ^ patterns[parents[PATTERNS + i], k]
            _flip_in_balance(children[i], differences, 0.5, subkey(own, i))
            _flip_in_balance(children[i], everything, 1 / d, subkey(own, ~i))
        all_F = np.concatenate((F, pattern_objectives(children, columns, sizes, upper)))
        patterns, F, front = _select(np.concatenate((patterns, children)), all_F)
    return patterns
