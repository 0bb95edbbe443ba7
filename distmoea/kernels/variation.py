"""Crossover and mutation of real variables."""

import numpy as np

from distmoea.kernels.arrays import Array, Bools, Floats, Ints
from distmoea.kernels.intrinsics import multiply_add, short_word
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.random import next_site, subkey, uniform
from distmoea.kernels.threads import filling
from distmoea.kernels.vecmath import clip, coarse_exp, coarse_log, exp, log

# A constant whole power takes a few multiplications. This one is the usual index plus 1.
_USUAL_POWER = 21


@inlined
def draw_pulls(pulls: Array, share: float, index: float, key: int) -> None:
    """(1 - beta) / 2 for SBX's spread factor beta: how far a child moves towards its mate.

    One word holds the uniform number (22 bits), two signs, and whether to cross at all (8 bits).
    In a loop of their own, these single-precision numbers fill twice as many vector lanes.
    """
    half, threshold = np.float32(0.5), np.int32(256 * share + 0.5)
    exponent = np.float32(1 / (index + 1))
    for j in range(pulls.size):
        word = short_word(key, j)
        u = np.float32(np.int32(word >> 9 | 1)) * np.float32(2.0**-23)
        size = coarse_exp(coarse_log(u) * (exponent if np.int32(word << 23) < 0 else -exponent))
        pull = multiply_add(size, half if np.int32(word << 22) < 0 else -half, half)
        pulls[j] = pull if np.int32(word & 255) < threshold else np.float32(0)


@inlined
def pull_buffer(n_var: int) -> Array:
    # Whole vectors only: a scalar remainder would cost as much as the rest of a short row.
    return np.empty(-(-n_var // 32) * 32, np.float32)


@filling(lambda X, first, *_: np.empty((2 * first.size, X.shape[1])), rows_at_once=2)
@kernel
def sbx_twins(
    children: Floats,
    begin: int,
    end: int,
    X: Floats,
    first: Ints,
    second: Ints,
    box: Floats,
    share: float,
    index: float,
    key: int,
) -> None:
    """Simulated binary crossover of `share` of the variables: all first children, then all second.

    Children are clipped to `box`, whose rows are the lower and the upper bounds.
    """
    pulls = pull_buffer(X.shape[1])
    for i in range(begin, end):
        p, q, elder, younger = X[first[i]], X[second[i]], children[i], children[first.size + i]
        draw_pulls(pulls, share, index, subkey(key, i))
        for j in range(p.size):
            a, b, low, high = p[j], q[j], box[0, j], box[1, j]
            shift = pulls[j] * (b - a)
            elder[j], younger[j] = clip(a + shift, low, high), clip(b - shift, low, high)


@filling(lambda X, first, *_: np.empty((first.size, X.shape[1])))
@kernel
def sbx_single(
    children: Floats,
    begin: int,
    end: int,
    X: Floats,
    first: Ints,
    second: Ints,
    box: Floats,
    share: float,
    index: float,
    key: int,
) -> None:
    """The first children of `sbx_twins` alone. A row paired with itself is copied."""
    pulls = pull_buffer(X.shape[1])
    pulls[:] = 0
    for i in range(begin, end):
        p, q, child = X[first[i]], X[second[i]], children[i]
        if first[i] != second[i]:
            draw_pulls(pulls, share, index, subkey(key, i))
        for j in range(p.size):
            child[j] = clip(p[j] + pulls[j] * (q[j] - p[j]), box[0, j], box[1, j])


@inlined
def _mutated(x: float, low: float, high: float, index: float, u: float) -> float:
    span, power = high - low, index + 1
    if span <= 0:
        return x
    x = clip(x, low, high)
    if u <= 0.5:
        step = (2 * u + (1 - 2 * u) * (1 - (x - low) / span) ** power) ** (1 / power) - 1
    else:
        step = 1 - (2 - 2 * u + (2 * u - 1) * (1 - (high - x) / span) ** power) ** (1 / power)
    return clip(x + span * step, low, high)


@kernel
def mutate_polynomially(X: Floats, box: Floats, rate: float, index: float, key: int) -> None:
    """Polynomial mutation, in place, of each variable with probability `rate`."""
    log_miss = np.log1p(-rate)
    site, draws = next_site(-1, log_miss, key, 0), 1
    while site < X.size:
        i, j = divmod(site, X.shape[1])
        X[i, j] = _mutated(X[i, j], box[0, j], box[1, j], index, uniform(key, draws))
        site, draws = next_site(site, log_miss, key, draws + 1), draws + 2


@kernel
def mutate_where(X: Floats, where: Bools, box: Floats, index: float, key: int) -> None:
    """Polynomial mutation, in place, of the entries `where`."""
    for i in range(len(X)):
        for j in range(X.shape[1]):
            if where[i, j]:
                X[i, j] = _mutated(X[i, j], box[0, j], box[1, j], index, uniform(subkey(key, i), j))


@kernel
def mutate_together(X: Floats, where: Bools, box: Floats, index: float, key: int) -> None:
    """Clip, then mutate the entries `where` polynomially with one random number a row. In place."""
    sites, packed = np.empty(X.shape[1] + 1, np.uint64), np.zeros((3, X.shape[1] + 32))
    for i in range(len(X)):
        u, n_sites = uniform(key, i), 0
        downwards, weight = u <= 0.5, 2 * min(u, 1 - u)
        for j in range(X.shape[1]):
            X[i, j] = clip(X[i, j], box[0, j], box[1, j])
        for j in range(X.shape[1]):
            sites[n_sites] = j
            n_sites += where[i, j]
        # Packed together, so that the powers are taken only for them and still vectorise.
        values, lows, highs = packed[0], packed[1], packed[2]
        for k in range(n_sites):
            values[k], lows[k], highs[k] = X[i, sites[k]], box[0, sites[k]], box[1, sites[k]]
        for k in range(-(-n_sites // 32) * 32):
            x, low, high = values[k], lows[k], highs[k]
            span = high - low
            far = 1 - (x - low if downwards else high - x) / (span + 1e-300)
            is_usual = index + 1 == _USUAL_POWER
            raised = (
                far**_USUAL_POWER if is_usual else exp(max(log(far + 1e-300) * (index + 1), -700.0))
            )
            size = 1 - exp(log(weight + (1 - weight) * raised) / (index + 1))
            values[k] = clip(x - span * size if downwards else x + span * size, low, high)
        for k in range(n_sites):
            X[i, sites[k]] = values[k]
