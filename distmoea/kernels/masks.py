"""Making, crossing and mutating bit masks, one byte a bit."""

import numpy as np

from distmoea.kernels.arrays import Array, Bools, Floats, Ints
from distmoea.kernels.intrinsics import short_word
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.random import below, next_site, subkey, uniform
from distmoea.kernels.threads import filling

# Multiplying a word of eight small bytes by this leaves their sum in the top byte.
_BYTE_SUMMER = np.uint64(0x0101010101010101)


@kernel
def bernoulli_masks(count: int, probability: Floats, key: int) -> Bools:
    """`count` masks whose bit j is set with `probability[j]`."""
    masks = np.empty((count, probability.size), np.bool_)
    for i in range(count):
        row_key = subkey(key, i)
        for j in range(probability.size):
            masks[i, j] = uniform(row_key, j) < probability[j]
    return masks


@kernel
def masks_with_counts(counts: Ints, width: int, key: int) -> Bools:
    """Masks with exactly `counts[i]` bits set at uniform positions (Floyd's sampling)."""
    masks = np.zeros((counts.size, width), np.bool_)
    for i in range(counts.size):
        row_key = subkey(key, i)
        for top in range(width - counts[i], width):
            j = below(row_key, top, top + 1)
            masks[i, top if masks[i, j] else j] = True
    return masks


@kernel
def tournament_masks(counts: Ints, score: Floats, key: int) -> Bools:
    """Masks of the winners of `counts[i]` binary tournaments for the lower score."""
    masks = np.zeros((counts.size, score.size), np.bool_)
    for i in range(counts.size):
        row_key = subkey(key, i)
        for k in range(counts[i]):
            a, b = below(row_key, 2 * k, score.size), below(row_key, 2 * k + 1, score.size)
            masks[i, b if score[b] < score[a] else a] = True
    return masks


@filling(lambda masks, first, *_: np.empty((first.size, masks.shape[1]), bool))
@kernel
def cross_at_one_point(
    children: Bools,
    begin: int,
    end: int,
    masks: Bools,
    first: Ints,
    second: Ints,
    scope: Bools,
    key: int,
) -> None:
    """Children with the second parent's bits after a uniform cut through the bits in `scope`."""
    positions = np.flatnonzero(scope)
    for i in range(begin, end):
        p, q, child = masks[first[i]], masks[second[i]], children[i]
        cut = positions[below(key, i, positions.size)]
        for j in range(scope.size):
            child[j] = p[j] ^ ((p[j] ^ q[j]) & scope[j] & (j > cut))


@kernel
def with_differences(masks: Bools, first: Ints, second: Ints) -> tuple[Bools, Bools]:
    """Copies of the first parents, and the bits in which the second differ from them."""
    copies = np.empty((first.size, masks.shape[1]), np.uint8)
    differences = np.empty_like(copies)
    bits = masks.view(np.uint8)
    for i in range(first.size):
        p, q = bits[first[i]], bits[second[i]]
        for j in range(p.size):
            copies[i, j], differences[i, j] = p[j], p[j] ^ q[j]
    return copies.view(np.bool_), differences.view(np.bool_)


@kernel
def flip_bits(masks: Bools, columns: Ints, rate: float, key: int) -> None:
    """Invert, in place, each bit in `columns` with probability `rate`."""
    log_miss = np.log1p(-rate)
    site, draws = next_site(-1, log_miss, key, 0), 1
    while site < len(masks) * columns.size:
        i, j = divmod(site, columns.size)
        masks[i, columns[j]] ^= True
        site, draws = next_site(site, log_miss, key, draws), draws + 1


@inlined
def _byte_sum(word: np.uint64) -> int:
    return int(np.int64((word * _BYTE_SUMMER) >> np.uint64(56)))


@inlined
def _count_lines(words: Array, counts: Ints) -> int:
    """The set bytes in each line of eight words, and their total."""
    total = 0
    for line in range(counts.size):
        word = np.uint64(0)
        for k in range(8):
            word += words[line, k]
        counts[line] = _byte_sum(word)
        total += _byte_sum(word)
    return total


@inlined
def _nth_set(words: Array, counts: Ints, n: int) -> int:
    """The position of set byte number `n`: first its line, then its word, then the byte."""
    line = k = before = running = 0
    for count in counts:  # counted without branches: they could not be predicted
        running += int(count)
        line += running <= n
        before += int(count) if running <= n else 0
    running = before
    for word in words[line]:
        running += _byte_sum(word)
        k += running <= n
        before += _byte_sum(word) if running <= n else 0
    prefix_sums, position = np.int64(words[line, k] * _BYTE_SUMMER), 64 * line + 8 * k
    for shift in range(0, 64, 8):
        position += int((prefix_sums >> shift) & 255 <= n - before)
    return position


@kernel
def flip_by_tournament(
    masks: Bools, allowed: Bools, score: Floats, on_share: float, size: int, key: int
) -> None:
    """In each row, flip the winner of a tournament of `size` among the `allowed` bits.

    With probability `on_share` the clear bits compete for the lowest score, otherwise the set
    bits for the highest. One row of `allowed` may serve all masks.
    """
    counts = np.empty(-(-score.size // 64), np.int64)
    eligible = np.zeros(64 * counts.size, np.uint8)
    words = eligible.view(np.uint64).reshape(-1, 8)
    bits, permits = masks.view(np.uint8), allowed.view(np.uint8)
    for i in range(len(masks)):
        switch_on, permit = np.uint8(uniform(key, ~i) < on_share), i % len(allowed)
        for j in range(score.size):
            eligible[j] = (bits[i, j] ^ switch_on) & permits[permit, j]
        total = _count_lines(words, counts)
        sign, winner = 1.0 if switch_on else -1.0, -1
        for k in range(size if total else 0):
            rival = _nth_set(words, counts, below(key, i * size + k, total))
            if winner < 0 or sign * score[rival] < sign * score[winner]:
                winner = rival
        if total:
            bits[i, winner] = switch_on


@kernel
def column_counts(masks: Bools, rows: Ints) -> Ints:
    """How many of `rows` have each bit set."""
    counts = np.zeros(masks.shape[1], np.int32)
    for row in rows:
        for j in range(counts.size):
            counts[j] += masks[row, j]
    return counts.astype(np.int64)


@kernel
def flip_by_state(masks: Bools, allowed: Bools, if_set: Floats, if_clear: Floats, key: int) -> None:
    """Flip each `allowed` bit of row i with probability `if_set[i]` or `if_clear[i]`, in place."""
    for i in range(len(masks)):
        row_key, mask, permit = subkey(key, i), masks[i], allowed[i % len(allowed)]
        set_odds, clear_odds = np.int32(if_set[i] * 2**30), np.int32(if_clear[i] * 2**30)
        for j in range(mask.size):
            odds = set_odds if mask[j] else clear_odds
            mask[j] ^= permit[j] & (np.int32(short_word(row_key, j) >> 2) < odds)


@kernel
def flip_in_balance(masks: Bools, allowed: Bools, rate: float, key: int) -> None:
    """Flip a share of up to `rate` of the `allowed` bits, as many on as off on average."""
    if_set, if_clear = np.zeros(len(masks)), np.zeros(len(masks))
    for i in range(len(masks)):
        n_set, n_allowed, permit = np.int32(0), np.int32(0), allowed[i % len(allowed)]
        for j in range(masks.shape[1]):
            n_set = np.int32(n_set + (permit[j] & masks[i, j]))
            n_allowed = np.int32(n_allowed + permit[j])
        flips = min(rate * n_allowed / 2, float(n_set), float(n_allowed - n_set))
        if flips > 0:
            if_set[i], if_clear[i] = flips / n_set, flips / (n_allowed - n_set)
    flip_by_state(masks, allowed, if_set, if_clear, key)


@kernel
def adopt_agreed_bits(masks: Bools, first: Ints, second: Ints, bits: Bools, share: float) -> Bools:
    """A row takes its bit at the first `share` of the places where both teachers have it."""
    taught = masks.copy()
    for i in range(first.size):
        a, b, bit, count = masks[first[i]], masks[second[i]], bits[i], 0
        for j in range(a.size):
            count += (a[j] == bit) & (b[j] == bit)
        left, j = int(count * share), 0
        while left:
            agreed = (a[j] == bit) & (b[j] == bit)
            taught[i, j] = bit if agreed else taught[i, j]
            left, j = left - agreed, j + 1
    return taught
