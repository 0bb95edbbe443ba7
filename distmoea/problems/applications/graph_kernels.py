"""The graph problems' objectives. Solution i has the nodes `chosen[rows[i] : rows[i + 1]]`."""

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.jit import kernel

# Exact ties are common in small graphs, and rounding must not decide them.
_TIE = 1e-10


@kernel
def connected_pairs(rows: Ints, chosen: Ints, starts: Ints, neighbours: Ints) -> Floats:
    """For each row, the pairs of nodes that a path joins once its nodes are removed."""
    n, pairs = starts.size - 1, np.zeros(rows.size - 1)
    queue = np.empty(n + 1, np.int64)
    for i in range(pairs.size):
        is_done = np.zeros(n, np.bool_)
        for node in chosen[rows[i] : rows[i + 1]]:
            is_done[node] = True
        for root in range(n):
            queue[0], head, size = root, 0, 0 if is_done[root] else 1
            is_done[root] = True
            while head < size:
                for edge in range(starts[queue[head]], starts[queue[head] + 1]):
                    queue[size] = other = neighbours[edge]
                    size += not is_done[other]
                    is_done[other] = True
                head += 1
            pairs[i] += size * (size - 1) / 2
    return pairs


@kernel
def community_costs(
    rows: Ints, chosen: Ints, starts: Ints, neighbours: Ints, resistance: Floats
) -> Floats:
    n, n_ends = starts.size - 1, neighbours.size
    F = np.empty((rows.size - 1, 2))
    for i in range(len(F)):
        home, least, sizes = np.zeros(n, np.int64), np.full(n, np.inf), np.zeros(n)
        for centre in chosen[rows[i] : rows[i + 1]]:
            for node in range(n):
                if resistance[centre, node] < least[node] - _TIE:
                    home[node], least[node] = centre, resistance[centre, node]
        n_communities, inside, leaving = 0, 0.0, 0.0
        for node in range(n):
            n_communities += sizes[home[node]] == 0
            sizes[home[node]] += 1
        for node in range(n):
            n_inside = 0
            for edge in range(starts[node], starts[node + 1]):
                n_inside += home[neighbours[edge]] == home[node]
            inside += n_inside / sizes[home[node]]
            leaving += (starts[node + 1] - starts[node] - n_inside) / sizes[home[node]]
        F[i, 0] = (2 * (n - n_communities) - inside) / (2 * (n - 1) - n_ends / n)
        F[i, 1] = leaving / n_ends
    return F
