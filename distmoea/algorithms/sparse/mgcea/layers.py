"""MGCEA's operators on masks."""

import numpy as np

from distmoea.kernels.arrays import Bools, Ints
from distmoea.kernels.jit import kernel
from distmoea.kernels.random import below, subkey, uniform


@kernel
def cross_by_counts(masks: Bools, first: Ints, second: Ints, key: int) -> Bools:
    """With a and b ones in the parents, a bit is the first's with probability a / (2 (a + b))."""
    children = np.empty((first.size, masks.shape[1]), np.bool_)
    for i in range(first.size):
        p, q, row_key, a, b = masks[first[i]], masks[second[i]], subkey(key, i), 0, 0
        for j in range(p.size):
            a, b = a + p[j], b + q[j]
        for j in range(p.size):
            is_firsts = p[j] != q[j] and uniform(row_key, j) * 2 * (a + b) < a
            children[i, j] = p[j] if is_firsts else q[j]
    return children


@kernel
def mutate_by_layers(masks: Bools, order: Ints, width: int, key: int) -> None:
    """In place, switch bits on in the first layers of `order` and off in the last."""
    candidates = np.empty(width, np.int64)
    for i in range(len(masks)):
        front, back, row_key, step = 0, (order.size - 1) // width, subkey(key, i), 0
        while step == 0 or front < back:
            step_key, step = subkey(row_key, step), step + 1
            switch_on, count = uniform(step_key, -1) < 0.5, 0
            layer = front if switch_on else back
            for j in order[layer * width : (layer + 1) * width]:
                candidates[count] = j
                count += masks[i, j] != switch_on
            if uniform(step_key, -2) < 0.5:
                for draw in range((count + 1) // 2):
                    masks[i, candidates[below(step_key, draw, count)]] = switch_on
            if uniform(step_key, -3) < 0.5:
                break
            front, back = (front + 1, back) if switch_on else (front, back - 1)
