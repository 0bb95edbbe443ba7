"""Crossover and mutation of real variables."""

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.random import next_site, short_word, subkey, uniform
from distmoea.kernels.vecmath import clip, single_exp2, single_log2


@inlined
def _pull(key: int, index: int, exponent: np.float32, threshold: np.int32) -> float:
    """(1 - beta) / 2 for SBX's spread factor beta: how far a child moves towards its mate.

    One word holds the uniform number (22 bits), two signs, and whether to cross at all (8 bits).
    """
    word = short_word(key, index)
    u = (np.float32(np.int32(word >> np.uint32(10))) + np.float32(0.5)) * np.float32(2.0**-22)
    size = single_exp2(single_log2(u) * (exponent if word & np.uint32(256) else -exponent))
    beta = size if word & np.uint32(512) else -size
    pull = np.float32(0.5) - np.float32(0.5) * beta
    return float(pull if np.int32(word & np.uint32(255)) < threshold else np.float32(0))


@kernel
def sbx_twins(
    X: Floats, first: Ints, second: Ints, box: Floats, eta: float, share: float, key: int
) -> Floats:
    """Simulated binary crossover of `share` of the variables: all first children, then all second.

    Children are clipped to `box`, whose rows are the lower and the upper bounds.
    """
    children = np.empty((2 * first.size, X.shape[1]))
    exponent, threshold = np.float32(1 / (eta + 1)), np.int32(256 * share + 0.5)
    for i in range(first.size):
        p, q, row_key = X[first[i]], X[second[i]], subkey(key, i)
        elder, younger = children[i], children[first.size + i]
        for j in range(p.size):
            a, b, low, high = p[j], q[j], box[0, j], box[1, j]
            shift = _pull(row_key, j, exponent, threshold) * (b - a)
            elder[j], younger[j] = clip(a + shift, low, high), clip(b - shift, low, high)
    return children


@kernel
def sbx_single(
    X: Floats, first: Ints, second: Ints, box: Floats, eta: float, share: float, key: int
) -> Floats:
    """The first children of `sbx_twins` alone. A row paired with itself is copied."""
    children = np.empty((first.size, X.shape[1]))
    exponent, threshold = np.float32(1 / (eta + 1)), np.int32(256 * share + 0.5)
    for i in range(first.size):
        p, q, child, row_key = X[first[i]], X[second[i]], children[i], subkey(key, i)
        if first[i] == second[i]:
            for j in range(p.size):
                child[j] = clip(p[j], box[0, j], box[1, j])
            continue
        for j in range(p.size):
            shift = _pull(row_key, j, exponent, threshold) * (q[j] - p[j])
            child[j] = clip(p[j] + shift, box[0, j], box[1, j])
    return children


@inlined
def _mutated(x: float, low: float, high: float, u: float, eta: float) -> float:
    span, power = high - low, eta + 1
    if span <= 0:
        return x
    x = clip(x, low, high)
    if u <= 0.5:
        step = (2 * u + (1 - 2 * u) * (1 - (x - low) / span) ** power) ** (1 / power) - 1
    else:
        step = 1 - (2 - 2 * u + (2 * u - 1) * (1 - (high - x) / span) ** power) ** (1 / power)
    return clip(x + span * step, low, high)


@kernel
def mutate_polynomially(X: Floats, box: Floats, rate: float, eta: float, key: int) -> None:
    """Polynomial mutation, in place, of each variable with probability `rate`."""
    site, draws = next_site(-1, rate, key, 0), 1
    while site < X.size:
        i, j = divmod(site, X.shape[1])
        X[i, j] = _mutated(X[i, j], box[0, j], box[1, j], uniform(key, draws), eta)
        site, draws = next_site(site, rate, key, draws + 1), draws + 2
