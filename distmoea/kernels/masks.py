"""Making, crossing and mutating bit masks, one byte a bit."""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.random import below, next_site, subkey, uniform

_CHUNK = 64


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


@kernel
def cross_at_one_point(masks: Bools, first: Ints, second: Ints, scope: Bools, key: int) -> Bools:
    """Children with the second parent's bits after a uniform cut through the bits in `scope`."""
    positions = np.flatnonzero(scope)
    children = np.empty((first.size, scope.size), np.bool_)
    for i in range(first.size):
        p, q, child = masks[first[i]], masks[second[i]], children[i]
        cut = positions[below(key, i, positions.size)]
        for j in range(scope.size):
            child[j] = p[j] ^ ((p[j] ^ q[j]) & scope[j] & (j > cut))
    return children


@kernel
def flip_bits(masks: Bools, columns: Ints, rate: float, key: int) -> None:
    """Invert, in place, each bit in `columns` with probability `rate`."""
    site, draws = next_site(-1, rate, key, 0), 1
    while site < len(masks) * columns.size:
        i, j = divmod(site, columns.size)
        masks[i, columns[j]] ^= True
        site, draws = next_site(site, rate, key, draws), draws + 1


@inlined
def _count_chunks(bits: Bools, counts: Ints) -> int:
    total = 0
    for chunk in range(counts.size):
        part, count = bits[chunk * _CHUNK : (chunk + 1) * _CHUNK], np.uint8(0)
        if part.size == _CHUNK:  # a fixed length compiles to a few instructions
            for j in range(_CHUNK):
                count = np.uint8(count + part[j])
        else:
            for j in range(part.size):
                count = np.uint8(count + part[j])
        counts[chunk] = count
        total += int(count)
    return total


@inlined
def _nth_set(bits: Bools, counts: Ints, n: int) -> int:
    chunk = 0
    while n >= counts[chunk]:
        n -= counts[chunk]
        chunk += 1
    position = chunk * _CHUNK - 1
    while n >= 0:
        position += 1
        n -= bits[np.uint64(position)]
    return position


@kernel
def set_by_tournament(
    masks: Bools, eligible: Bools, score: Floats, switch_on: Bools, size: int, key: int
) -> None:
    """In each row, hold a tournament of `size` among the `eligible` bits and change the winner.

    Where `switch_on`, the lowest score wins and is set; elsewhere the highest, and is cleared.
    """
    counts = np.empty(-(-score.size // _CHUNK), np.int64)
    for i in range(len(masks)):
        total = _count_chunks(eligible[i], counts)
        if total == 0:
            continue
        sign, winner = 1.0 if switch_on[i] else -1.0, -1
        for k in range(size):
            rival = _nth_set(eligible[i], counts, below(key, i * size + k, total))
            if winner < 0 or sign * score[rival] < sign * score[winner]:
                winner = rival
        masks[i, winner] = switch_on[i]


@kernel
def column_counts(masks: Bools, rows: Ints) -> Ints:
    """How many of `rows` have each bit set."""
    counts = np.zeros(masks.shape[1], np.int32)
    for row in rows:
        for j in range(counts.size):
            counts[j] += masks[row, j]
    return counts.astype(np.int64)
