"""Drawing transactions, and scoring patterns on them."""

from typing import NamedTuple

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.intrinsics import popcount
from distmoea.kernels.jit import kernel
from distmoea.kernels.random import subkey, uniform

# A transaction that wants nearly all items would wait for the rarest template.
_MOST_PICKS = 5000


class Templates(NamedTuple):
    entries: Ints
    starts: Ints
    summed_weights: Floats
    survival: Floats


@kernel
def transactions(templates: Templates, targets: Ints, n_items: int, key: int) -> Bools:
    """A row an item and a column a transaction."""
    holds, weights = np.zeros((n_items, targets.size), np.bool_), templates.summed_weights
    for t in range(targets.size):
        size = n_picks = 0
        while size == 0 or (size < targets[t] and n_picks < _MOST_PICKS):
            pick_key, n_picks = subkey(subkey(key, t), n_picks), n_picks + 1
            q = np.searchsorted(weights, uniform(pick_key, -1) * weights[-1])
            for entry in range(templates.starts[q], templates.starts[q + 1]):
                if uniform(pick_key, entry) < templates.survival[q]:
                    size += not holds[templates.entries[entry], t]
                    holds[templates.entries[entry], t] = True
    return holds


@kernel
def pattern_costs(X: Floats, rows: Ints, holders: Ints, shares: Floats) -> Floats:
    """`holders[rows[item]]` has a bit a transaction, and `shares` is one over its length."""
    F, common = np.ones((len(X), 2)), np.empty(holders.shape[1], np.int64)
    for i in range(len(X)):
        common[:], size, count, total = -1, 0, 0, 0.0
        for item in range(X.shape[1]):
            if X[i, item] != 0:
                size += 1
                for w in range(common.size):
                    common[w] &= holders[rows[item], w]
        for w in range(common.size if size else 0):
            word = common[w]
            while word:
                total += shares[64 * w + popcount((word & -word) - 1)]
                word, count = word & (word - 1), count + 1
        if size == 0:
            F[i, 0] = 0
        elif count:
            F[i, 0], F[i, 1] = 1 - count / shares.size, 1 - size * total / count
    return F
