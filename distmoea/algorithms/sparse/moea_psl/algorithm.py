import numpy as np

from distmoea.algorithms.operators.survival import Elite
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.two_layer import (
    TwoLayerAlgorithm,
    evaluate_layers,
    mutate_layers,
)
from distmoea.algorithms.operators.variation import cross, halves, unbounded
from distmoea.algorithms.sparse.moea_psl.subspaces import Autoencoder, BoltzmannMachine
from distmoea.core.blas import one_thread
from distmoea.kernels import masks, rows
from distmoea.kernels.arrays import Bools, Floats, Ints


class MoeaPsl(TwoLayerAlgorithm):
    """MOEA/PSL: crosses some pairs in a subspace that two networks learn from the population.

    As in PlatEMO, the Boltzmann machine has one bias for all units of a layer, and if any variable
    is equal throughout the population, all subspace children start from the lower bounds.
    """

    Parameters = Genetic
    name = "moea-psl"
    citation = "Tian, Lu, Zhang, Tan and Jin, IEEE Trans. Cybernetics 51(6), 2021"
    revision = 2

    def start(self) -> None:
        values = self.space.lower + self.space.span * self._latin_hypercube()
        first = evaluate_layers(self, values, self._latin_hypercube() > 0.5)
        self.elite, self.subspace_share = Elite(first, self.size, distinct=True), 0.5

    def offspring(self, count: int) -> tuple[Floats, Bools]:
        members, n_pairs = self.elite.members, (count + 1) // 2
        n_learnt = self.rng.binomial(n_pairs, self.subspace_share)
        learnt, direct = (
            self.elite.tournament(2 * n, self.rng) for n in (n_learnt, n_pairs - n_learnt)
        )
        values = cross(members.values, direct, self.space.box, self.rng, twins=True, share=1.0)
        mask, self._n_learnt = self._exchange(members.mask[direct]), learnt.size
        if learnt.size:
            with one_thread():
                their_values, their_mask = self._cross_in_subspace(learnt)
            values, mask = np.vstack([their_values, values]), np.vstack([their_mask, mask])
        return mutate_layers(values[:count], mask[:count], self.space.box, self.rng)

    def adapt(self, survived: Bools) -> None:
        success = (survived[: self._n_learnt].sum() + 1e-6) / (survived.sum() + 1e-6)
        self.subspace_share = (self.subspace_share + min(max(success, 0.1), 0.9)) / 2

    def _latin_hypercube(self) -> Floats:
        shape = (self.size, self.space.n_var)
        strata = self.rng.permuted(np.broadcast_to(np.arange(self.size)[:, None], shape), axis=0)
        return np.ascontiguousarray((strata + self.rng.random(shape)) / self.size)

    def _exchange(self, bits: Bools) -> Bools:
        """Uniform crossover of the first half of the rows with the second."""
        first, second = (bits[half] for half in halves(np.arange(len(bits))))
        coins = masks.bernoulli_masks(len(first), np.full(bits.shape[1], 0.5), self.rng.key())
        swapped = (first ^ second) & coins
        return np.vstack([first ^ swapped, second ^ swapped])

    def _cross_in_subspace(self, parents: Ints) -> tuple[Floats, Bools]:
        members, space = self.elite.members, self.space
        usage = masks.column_counts(members.mask, np.arange(len(members)))
        mixed = np.flatnonzero((usage > 0) & (usage < len(members)))
        in_use = np.mean(members.mask[:, mixed] & (abs(members.values[:, mixed]) > 1e-6), axis=0)
        n_hidden = int(np.clip((in_use > self.rng.random(mixed.size)).sum(), 1, len(members)))
        mask, bits = members.mask[parents], members.mask.take(mixed, axis=1)
        machine = BoltzmannMachine(bits, n_hidden, self.rng)
        mask[:, mixed] = machine.decode(self._exchange(machine.encode(bits[parents])))
        low, high = rows.column_ranges(members.values, np.arange(len(members)))
        varies = np.delete(high > low, space.binary)
        if not (varies.size and varies.all()):
            return np.tile(space.lower, (parents.size, 1)), mask
        coder = Autoencoder(members.values, n_hidden, self.rng)
        codes = cross(
            coder.encode(members.values),
            parents,
            unbounded(n_hidden),
            self.rng,
            twins=True,
            share=1.0,
        )
        return space.clip(coder.decode(codes)), mask
