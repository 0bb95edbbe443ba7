"""Probes whose values, hidden ones too, lie in one fifth of their ranges (Tian et al. 2024)."""

from dataclasses import dataclass

import numpy as np

from distmoea.algorithms.operators.probing import Compact, probe
from distmoea.algorithms.operators.two_layer import express
from distmoea.core.member import Member
from distmoea.kernels.arrays import Bools, Floats, Ints

N_SLICES = 5


@dataclass(eq=False)
class SlicedProbes(Compact):
    """`X` holds the variable, its value and the slice. A value of NaN stands for an empty mask."""

    def layers(self, owner: Member) -> tuple[Floats, Bools]:
        rows = np.flatnonzero(~np.isnan(self.X[:, 1]))
        values, variables = _within(owner, self.X[:, 2]), self.X[rows, 0].astype(np.int64)
        mask = np.zeros(values.shape, bool)
        values[rows, variables], mask[rows, variables] = self.X[rows, 1], True
        return values, mask


def sliced_round(owner: Member, number: int, *, with_empty: bool = False) -> SlicedProbes:
    """Each variable alone in slice `number`, from 0; `with_empty`, after a solution of zeros."""
    n_var = owner.space.n_var
    values = express(owner.space, _within(owner, np.array([number])), np.ones((1, n_var), bool))[0]
    first = int(with_empty)
    variables, values = (
        np.append([0] * first, np.arange(n_var)),
        np.append([np.nan] * first, values),
    )
    return evaluated(owner, np.column_stack([variables, values, np.full(values.size, number)]))


def evaluated(owner: Member, described: Floats) -> SlicedProbes:
    made = probe(owner, described[:, 0].astype(np.int64), np.nan_to_num(described[:, 1]))
    return SlicedProbes(described, made.F, made.violation)


def _within(owner: Member, numbers: Floats | Ints) -> Floats:
    shares = (numbers[:, None] + owner.rng.random((numbers.size, owner.space.n_var))) / N_SLICES
    return owner.space.lower + shares * owner.space.span
