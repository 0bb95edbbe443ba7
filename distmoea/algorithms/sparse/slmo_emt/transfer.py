"""SLMO-EMT's knowledge transfer (Liang et al. 2025, section 3.4)."""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.jit import kernel
from distmoea.kernels.random import below, uniform


@kernel
def choose_sources(count: int, probability: Floats, take_turns: bool, key: int) -> Ints:
    """Algorithm 4: for each child the auxiliary task that it learns from, or -1 for none."""
    sources = np.full(count, -1)
    n_tasks = probability.size
    if n_tasks == 0:
        return sources
    turn = below(key, 3 * count, n_tasks)
    for i in range(count):
        if not take_turns:
            turn = below(key, 3 * i + 2, n_tasks)
        other = (turn + 1) % n_tasks
        if uniform(key, 3 * i) < probability[turn]:
            sources[i], turn = turn, other
        elif take_turns and other != turn and uniform(key, 3 * i + 1) < probability[other]:
            sources[i] = other
    return sources


@kernel
def transfer_bits(
    masks: Bools, rows: Ints, donors: Bools, scope: Bools, overwrite: bool, key: int
) -> None:
    """Within `scope`, AND each of `rows` with a random donor, or else overwrite it."""
    for row in rows:
        mask, donor = masks[row], donors[below(key, row, len(donors))]
        for j in range(scope.size):
            learnt = donor[j] & (mask[j] | overwrite)
            mask[j] ^= (mask[j] ^ learnt) & scope[j]


@kernel
def transfer_values(
    values: Floats, masks: Bools, rows: Ints, donors: Floats, columns: Ints, span: Floats, key: int
) -> None:
    """Equation 7: switch `columns` on in each of `rows` and pull them towards a random donor."""
    for row in rows:
        donor = donors[below(key, row, len(donors))]
        for k in range(columns.size):
            j = np.uint64(columns[k])
            gap = donor[k] - values[row, j]
            if span[j] > 0:
                values[row, j] += abs(gap) / span[j] * gap
            masks[row, j] = True
