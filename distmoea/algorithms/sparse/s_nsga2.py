import math

import numpy as np

from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.algorithms.operators.tuning import Crossover, MutationIndex
from distmoea.algorithms.operators.variation import cross, halves, mutate
from distmoea.core.algorithm import REAL
from distmoea.core.parameters import setting
from distmoea.core.population import Population
from distmoea.kernels import masks, variation
from distmoea.kernels.arrays import Bools, Floats, Ints


class SNsga2(Elitist[Population]):
    """S-NSGA-II: NSGA-II that starts from stripes of non-zeros, with operators that keep zeros.

    The stripes suit problems whose non-zeros are neighbours. As in PlatEMO, no value mutates in a
    generation whose lowest picked variable has a smaller range than another picked one.
    """

    class Parameters(MutationIndex, Crossover):
        density: float = setting(0.25, "share of non-zeros in the widest stripe", gt=0, le=1)

    params: Parameters
    name = "s-nsga2"
    family = "sparse"
    citation = "Kropp, Nejadhashemi and Deb, IEEE Trans. Evolutionary Computation 28(2), 2024"
    variable_kinds = REAL

    def start(self) -> None:
        stripes = _stripes(self.size, self.space.n_var, self.params.density)
        self.elite = Elite(self.evaluate(np.where(stripes, self.sample(self.size), 0)), self.size)

    def step(self) -> None:
        children = self._cross(self.elite.tournament(self.size, self.rng))
        self._mutate_values(children)
        self._mutate_sparsity(children)
        self.elite.admit(self.evaluate(children))

    def _cross(self, parents: Ints) -> Floats:
        """SBX where both parents are non-zero. Elsewhere one share of the values is swapped."""
        X, (first, second) = self.elite.members.X, halves(parents)
        on, own, other = X != 0, np.append(first, second), np.append(second, first)
        odds = np.full(self.space.n_var, self.rng.random())
        swapped = np.tile(masks.bernoulli_masks(first.size, odds, self.rng.key()), (2, 1))
        crossed = cross(X, parents, self.space.box, self.rng, twins=True)
        return np.where(on[own] & on[other], crossed, np.where(swapped, X[other], X[own]))

    def _mutate_values(self, X: Floats) -> None:
        n_var, picked = self.space.n_var, np.zeros(X.shape, bool)
        masks.flip_bits(picked, np.arange(n_var), 1 / n_var, self.rng.key())
        picked &= X != 0
        ranges = self.space.span[picked.any(axis=0)]
        if ranges.size and ranges[0] == ranges.max():
            variation.mutate_where(
                X, picked, self.space.box, self.params.mutation_index, self.rng.key()
            )

    def _mutate_sparsity(self, X: Floats) -> None:
        n_var = self.space.n_var
        for row in np.flatnonzero(self.rng.random(len(X)) < 1 / n_var):
            sparsity = np.mean(X[row] == 0)
            wanted = mutate(np.array([[sparsity]]), np.array([[0.0], [1.0]]), self.rng).item()
            gain = round(n_var * (sparsity - wanted))
            chosen = self.rng.permutation(np.flatnonzero((X[row] == 0) == (gain > 0)))[: abs(gain)]
            X[row, chosen] = self.space.uniform(1, self.rng)[0, chosen] if gain > 0 else 0


def _stripes(size: int, n_var: int, density: float) -> Bools:
    """Ever narrower stripes, laid side by side in sweeps across the variables."""
    nominal = np.floor(density * n_var * np.linspace(1, 0, size) + 0.5)
    widths = np.minimum(nominal, math.floor(density * n_var)).astype(np.int64)
    starts, ends = np.empty(size, np.int64), np.empty(size, np.int64)
    first = 0
    while first < size:
        count = int(widths[first:].cumsum().searchsorted(n_var, "right"))
        sweep = slice(first, first := first + count)
        slack = n_var - int(widths[sweep].sum())
        gap = math.ceil(slack / count)
        strides = widths[sweep] + gap * (np.arange(count) * gap < slack)
        starts[sweep] = strides.cumsum() - strides
        ends[sweep] = starts[sweep] + (strides if first < size else widths[sweep])
    return (starts[:, None] <= np.arange(n_var)) & (np.arange(n_var) < ends[:, None])
