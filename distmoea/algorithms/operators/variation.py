"""Making children from parents. Parents are given as row numbers, so that none is copied."""

import numpy as np

from distmoea.core.space import Space
from distmoea.core.stream import Stream
from distmoea.kernels import masks, rows, variation
from distmoea.kernels.arrays import Floats, Ints


def halves(parents: Ints) -> tuple[Ints, Ints]:
    """Pair the first half of a mating list with the second. An odd one out is unused."""
    n_pairs = parents.size // 2
    return parents[:n_pairs], parents[n_pairs : 2 * n_pairs]


def cross(
    X: Floats, parents: Ints, box: Floats, rng: Stream, *, twins: bool = False, share: float = 0.5
) -> Floats:
    """Simulated binary crossover of `share` of the variables: one child a pair, or `twins`."""
    sbx = variation.sbx_twins if twins else variation.sbx_single
    first, second = halves(parents)
    children = sbx(X, first, second, box, share, rng.variation.crossover_index, rng.key())
    if rng.variation.crossover_probability < 1:
        is_spared = rng.random(parents.size // 2) >= rng.variation.crossover_probability
        spared = np.flatnonzero(np.tile(is_spared, 1 + twins))
        children[spared] = np.clip(X[parents[spared]], *box)
    return children


def mutate(X: Floats, box: Floats, rng: Stream, rate: float | None = None) -> Floats:
    """Polynomial mutation in place, by default of one variable a row on average."""
    if rate := _mutation_rate(rng, 1 / X.shape[1] if rate is None else rate):
        variation.mutate_polynomially(X, box, rate, rng.variation.mutation_index, rng.key())
    return X


def _mutation_rate(rng: Stream, usual: float) -> float:
    chosen = rng.variation.mutation_probability
    return usual if chosen is None else chosen


def breed(X: Floats, parents: Ints, space: Space, rng: Stream, *, twins: bool = True) -> Floats:
    """The usual genetic step. Binary variables get uniform crossover and bit flips instead."""
    children = mutate(cross(X, parents, space.box, rng, twins=twins), space.box, rng)
    if space.binary.size:
        first, second = (X[np.ix_(half, space.binary)] != 0 for half in halves(parents))
        exchanged = (first ^ second) & (rng.random(first.shape) < 0.5)
        if rng.variation.crossover_probability < 1:
            exchanged &= rng.random((len(first), 1)) < rng.variation.crossover_probability
        bits = np.vstack([first ^ exchanged, second ^ exchanged])[: len(children)]
        children[:, space.binary] = bits ^ (
            rng.random(bits.shape) < _mutation_rate(rng, 1 / space.n_var)
        )
    return children


def novel_rows(X: Floats, known: Floats | None = None) -> Ints:
    """The rows of `X` that repeat neither an earlier one nor a row of `known`."""
    seen = rows.fingerprints(X[:0] if known is None else known)
    return rows.first_occurrences(rows.fingerprints(X), seen)


def unbounded(n_var: int) -> Floats:
    """A box that clips nothing."""
    return np.repeat([[-np.inf], [np.inf]], n_var, axis=1)


def differential(
    base: Floats,
    b: Floats,
    c: Floats,
    box: Floats,
    rng: Stream,
    *,
    share: float = 1,
    rate: float | None = None,
) -> Floats:
    """`base + (b - c) / 2` in `share` of the variables, clipped and mutated."""
    step = (b - c) / 2
    if share < 1:
        step *= masks.bernoulli_masks(len(step), np.full(step.shape[1], share), rng.key())
    return mutate(np.ascontiguousarray(np.clip(base + step, *box)), box, rng, rate)


def distinct_pairs(count: int, n_options: int, rng: Stream) -> tuple[Ints, Ints]:
    """Pairs of different numbers below `n_options`; equal only if there is just one."""
    first = rng.integers(n_options, size=count)
    return first, (first + rng.integers(1, max(n_options, 2), size=count)) % n_options


def rank_groups(keys: Floats | Ints, n_groups: int) -> Ints:
    """Each variable's group by ascending key. The last group takes the remainder."""
    groups, length = np.empty(keys.size, np.int64), keys.size // n_groups
    ranks = np.arange(keys.size) // length if length else np.full(keys.size, n_groups)
    groups[keys.argsort(kind="stable")] = np.minimum(ranks, n_groups - 1)
    return groups
