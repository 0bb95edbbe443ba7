"""Making children from parents. Parents are given as row numbers, so that none is copied."""

import numpy as np

from distmoea.core.space import Space
from distmoea.core.stream import Stream
from distmoea.kernels import rows, variation
from distmoea.kernels.arrays import Floats, Ints


def halves(parents: Ints) -> tuple[Ints, Ints]:
    """Pair the first half of a mating list with the second. An odd one out is unused."""
    n_pairs = parents.size // 2
    return parents[:n_pairs], parents[n_pairs : 2 * n_pairs]


def cross(X: Floats, parents: Ints, box: Floats, rng: Stream, *, twins: bool = False) -> Floats:
    """Simulated binary crossover of half the variables: a child a pair, or two with `twins`."""
    sbx = variation.sbx_twins if twins else variation.sbx_single
    return sbx(X, *halves(parents), box, 0.5, rng.key())


def mutate(X: Floats, box: Floats, rng: Stream, rate: float | None = None) -> Floats:
    """Polynomial mutation in place, by default of one variable a row on average."""
    rate = 1 / X.shape[1] if rate is None else rate
    variation.mutate_polynomially(X, box, rate, rng.key())
    return X


def breed(X: Floats, parents: Ints, space: Space, rng: Stream, *, twins: bool = True) -> Floats:
    """The usual genetic step. Binary variables get uniform crossover and bit flips instead."""
    children = mutate(cross(X, parents, space.box, rng, twins=twins), space.box, rng)
    if space.binary.size:
        first, second = (X[np.ix_(half, space.binary)] != 0 for half in halves(parents))
        exchanged = (first ^ second) & (rng.random(first.shape) < 0.5)
        bits = np.vstack([first ^ exchanged, second ^ exchanged])[: len(children)]
        children[:, space.binary] = bits ^ (rng.random(bits.shape) < 1 / space.n_var)
    return children


def novel_rows(X: Floats, known: Floats | None = None) -> Ints:
    """The rows of `X` that repeat neither an earlier one nor a row of `known`."""
    seen = rows.fingerprints(X[:0] if known is None else known)
    return rows.first_occurrences(rows.fingerprints(X), seen)
