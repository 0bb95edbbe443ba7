"""Searching by a few weights that each move a block of variables.

A row holds one list of weights for each class of variables. That of class c has `counts[i, c]`
entries and begins at column `edges[c]`, so it has room for one weight a variable.
"""

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.jit import kernel
from distmoea.kernels.random import subkey
from distmoea.kernels.variation import draw_pulls, pull_buffer
from distmoea.kernels.vecmath import clip


@kernel
def decode(
    weights: Floats, counts: Ints, edges: Ints, places: Ints, bases: Floats, base: Ints, box: Floats
) -> Floats:
    """Weights 0, 1/2 and 1 give the lower bound, the base point and the upper bound.

    Variable j has place `places[j]` in class order. The last block of a class takes the remainder.
    """
    X, columns, in_class_order = (
        np.empty(weights.shape),
        np.empty(places.size, np.uint32),
        places.copy(),
    )
    for i in range(len(X)):
        # Most rows have lists as long as the row before, and so the same weight for each variable.
        if i == 0 or counts[i, 0] != counts[i - 1, 0] or counts[i, -1] != counts[i - 1, -1]:
            for c in range(counts.shape[1]):
                own, count = in_class_order[edges[c] : edges[c + 1]], counts[i, c]
                rate = 1 / (own.size // count)
                for k in range(own.size):
                    own[k] = edges[c] + min(int((k + 0.5) * rate), count - 1)
            for j in range(places.size):
                columns[j] = in_class_order[np.uint64(places[j])]
        origin, x = bases[base[i]], X[i]
        for j in range(x.size):
            x[j] = weights[i, columns[j]]
        for j in range(x.size):
            pull, low, high = 2 * x[j] - 1, box[0, j], box[1, j]
            x[j] = origin[j] + pull * (high - origin[j] if pull > 0 else origin[j] - low)
    return X


@kernel
def lined_up(weights: Floats, counts: Ints, edges: Ints, parents: Ints, partners: Ints) -> Floats:
    """The partners' weights, stretched or thinned to the lengths of the parents' lists."""
    opposite = np.zeros((parents.size, weights.shape[1]))
    for i in range(parents.size):
        for c in range(counts.shape[1]):
            theirs, target = weights[partners[i], edges[c] :], opposite[i, edges[c] :]
            ours, their_count = counts[parents[i], c], counts[partners[i], c]
            if their_count >= ours:
                stride = np.uint64(their_count // ours)
                for g in range(ours):
                    target[g] = theirs[np.uint64(g) * stride]
            else:
                repeats = ours // their_count
                for g in range(their_count):
                    target[g * repeats : (g + 1) * repeats] = theirs[g]
                target[their_count * repeats : ours] = theirs[their_count - 1]
    return opposite


@kernel
def step_both_ways(
    weights: Floats, opposite: Floats, factor: float, index: float, key: int
) -> None:
    """In place, move the first half of the rows towards `opposite` and the second half away.

    Steps are scaled by SBX's spread factor. The first half is clipped to [0, 1/2].
    """
    pulls, half = pull_buffer(weights.shape[1]), len(opposite)
    for i in range(half):
        draw_pulls(pulls, 1.0, index, subkey(key, i))
        towards, away = weights[i], weights[half + i]
        for j in range(towards.size):
            weight = towards[j]
            step = abs(1 - 2 * pulls[j]) * factor * (opposite[i, j] - weight)
            towards[j], away[j] = clip(weight + step, 0.0, 0.5), clip(weight - step, 0.0, 1.0)
