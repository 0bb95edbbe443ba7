"""Training a growing neural gas (Fritzke 1995) with RVEA-iGNG's constants.

The arrays have a slot for every node that may exist. `ages` is -1 where there is no edge.
"""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.jit import inlined, kernel

_OLDEST_EDGE, _GROWTH_INTERVAL = 50, 50


@inlined
def _link(ages: Ints, a: int, b: int, age: int) -> None:
    ages[a, b] = ages[b, a] = age


@kernel
def _grow(nodes: Floats, errors: Floats, ages: Ints, alive: Bools) -> int:
    """Put a node between the one with the largest error and its neighbour with the largest."""
    first = int(np.where(alive, errors, -1.0).argmax())
    second, new = int(np.where(ages[first] >= 0, errors, -1.0).argmax()), int(alive.argmin())
    for m in range(nodes.shape[1]):
        nodes[new, m] = (nodes[first, m] + nodes[second, m]) / 2
    _link(ages, first, second, -1)
    _link(ages, first, new, 0)
    _link(ages, second, new, 0)
    errors[first], errors[second] = errors[first] / 2, errors[second] / 2
    errors[new], alive[new] = errors[first], True
    return new


@kernel
def present(
    signals: Floats, nodes: Floats, errors: Floats, ages: Ints, alive: Bools, seen: int, cap: int
) -> Bools:
    """Adapt the network in place to signals on the unit simplex. Returns which nodes are new."""
    born = np.zeros(alive.size, np.bool_)
    for count, signal in enumerate(signals, seen + 1):
        first = second = -1
        nearest = next_nearest = np.inf
        for node in range(alive.size):
            square = 0.0 if alive[node] else np.inf
            for m in range(signal.size):
                square += (nodes[node, m] - signal[m]) ** 2
            if square < nearest:
                first, second, nearest, next_nearest = node, first, square, nearest
            elif square < next_nearest:
                second, next_nearest = node, square
        errors[first] += nearest
        for node in range(alive.size):
            linked = ages[first, node] >= 0
            rate = 0.2 if node == first else 0.006
            for m in range(signal.size if linked or node == first else 0):
                nodes[node, m] += rate * (signal[m] - nodes[node, m])
            if node == second:
                _link(ages, first, node, 0)
            elif linked:
                _link(
                    ages,
                    first,
                    node,
                    ages[first, node] + 1 if ages[first, node] < _OLDEST_EDGE else -1,
                )
                alive[node] = ages[first, node] >= 0 or ages[node].max() >= 0
        if count % _GROWTH_INTERVAL == 0 and np.count_nonzero(alive) < cap:
            born[_grow(nodes, errors, ages, alive)] = True
        errors *= 0.995
    return born


@kernel
def pushed_outwards(nodes: Floats, ages: Ints) -> Floats:
    """A node without neighbours on both sides in every objective moves away from their mean."""
    moved = nodes.copy()
    for node in range(len(nodes)):
        linked, surrounded = np.flatnonzero(ages[node] >= 0), True
        for m in range(nodes.shape[1]):
            smaller = larger = False
            for other in linked:
                smaller |= nodes[other, m] < nodes[node, m]
                larger |= nodes[other, m] > nodes[node, m]
            surrounded &= smaller & larger
        for m in range(nodes.shape[1] if linked.size and not surrounded else 0):
            total = 0.0
            for other in linked:
                total += moved[other, m]
            moved[node, m] = 2 * moved[node, m] - total / linked.size
    return moved
