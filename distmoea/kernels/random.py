"""Counter-based random numbers: each is a hash of (key, index), so loops over them vectorise.

A kernel takes one fresh key from its population's stream and derives a sub-key for each row.
"""

import math
from typing import Any

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.intrinsics import short_word
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.threads import filling
from distmoea.kernels.vecmath import coarse_log, cospi


@inlined
def subkey(key: int, index: int) -> Any:
    """Output number `index` of the SplitMix64 generator seeded with `key`."""
    word = np.uint64(key) + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(word ^ (word >> np.uint64(31)))


@inlined
def uniform(key: int, index: int) -> float:
    """Uniform on (0, 1), both ends excluded, in steps of 2**-32."""
    return float((np.int32(short_word(key, index)) + (2.0**31 + 0.5)) * 2.0**-32)


@inlined
def below(key: int, index: int, count: int) -> int:
    """A uniform integer in [0, count)."""
    return int(uniform(key, index) * count)


@inlined
def normal(key: int, index: int) -> float:
    """Standard normal, by the Box-Muller transform. Uses `index` and its complement."""
    radius = math.sqrt(abs(2.0 * coarse_log(np.float32(uniform(key, index)))))
    return radius * cospi(2.0 * uniform(key, ~index))


@inlined
def next_site(site: int, log_miss: float, key: int, index: int) -> int:
    """The next hit in a row of sites: a geometric jump. `log_miss` is log(1 - the hit rate)."""
    gap = math.log(uniform(key, index)) / log_miss if log_miss < 0.0 else np.inf
    return site + 1 + int(min(gap, 1e15))


@filling(lambda count, low, *_: np.empty((count, low.size)))
@kernel
def uniform_rows(
    points: Floats, begin: int, end: int, count: int, low: Floats, high: Floats, key: int
) -> None:
    """`count` points uniform in the box [low, high]."""
    for i in range(begin, end):
        row_key = subkey(key, i)
        for j in range(low.size):
            points[i, j] = low[j] + uniform(row_key, j) * (high[j] - low[j])


@kernel
def normal_rows(count: int, width: int, key: int) -> Floats:
    """A matrix of standard normal numbers."""
    numbers = np.empty((count, width))
    for i in range(count):
        row_key = subkey(key, i)
        for j in range(width):
            numbers[i, j] = normal(row_key, j)
    return numbers


@kernel
def roulette(weights: Floats, count: int, key: int) -> Ints:
    """`count` indices drawn in proportion to `weights`; uniformly if all are zero."""
    bounds, total = np.empty(weights.size), 0.0
    for i in range(weights.size):
        total += weights[i] + 1e-300
        bounds[i] = total
    chosen = np.zeros(count, np.int64)
    for k in range(count):
        target = uniform(key, k) * total
        for i in range(weights.size - 1):
            chosen[k] += bounds[i] < target
    return chosen
