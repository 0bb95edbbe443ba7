import math

import numpy as np

from distmoea.algorithms.operators.clustering import k_means
from distmoea.algorithms.operators.probing import compact_elite, fronts_within, scored_start
from distmoea.algorithms.operators.rules import by_spea2_fitness
from distmoea.algorithms.operators.slices import N_SLICES, sliced_round
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.two_layer import TwoLayerAlgorithm, breed_values
from distmoea.algorithms.operators.variation import halves
from distmoea.algorithms.sparse.mgcea import layers
from distmoea.core.population import Pool
from distmoea.core.space import Space
from distmoea.kernels import masks
from distmoea.kernels.arrays import Bools, Floats, Ints

_ALL_PROBES_UP_TO = 2000


class Mgcea(TwoLayerAlgorithm):
    """MGCEA: switches many bits at once, in ever thinner layers of promising and poor variables.

    As in PlatEMO, the good variables are the cluster with the smaller sum of scores, not mean, and
    variables of equal use are ordered by their index.
    """

    Parameters = Genetic
    name = "mgcea"
    citation = "Tian, Shao, Xie et al., Swarm and Evolutionary Computation 84, 2024"
    depends_on = frozenset({"ratio"})

    def setup_evaluations(self, space: Space, size: int) -> int:
        return space.n_var + size if space.kinds == {"binary"} else 2 * N_SLICES * space.n_var

    def start(self) -> None:
        n_var, is_binary = self.space.n_var, self.space.kinds == {"binary"}
        rounds = tuple(sliced_round(self, i // 2) for i in range(1 if is_binary else 2 * N_SLICES))
        score = np.sum([fronts_within(probes) for probes in rounds], axis=0, dtype=float)
        probes = Pool(rounds).copy()
        if is_binary:
            self.elite = scored_start(self, [probes], score, by_spea2_fitness)
        else:
            if n_var > _ALL_PROBES_UP_TO:
                probes = probes.take(self.rng.permutation(len(probes))[:n_var])
            self.elite = compact_elite(self, [probes], by_spea2_fitness)
        cluster, _ = k_means(score[:, None], 2, self.rng)
        sums, sizes = np.bincount(cluster, score, 2), np.bincount(cluster, minlength=2)
        self._is_poor = cluster != (0 if sums[0] < sums[1] or not sizes[1] else 1)
        self._lay_out(self.rng.random(n_var))

    def offspring(self, count: int) -> tuple[Floats, Bools]:
        members, parents = self.elite.members, self.elite.merit_tournament(2 * count, self.rng)
        if self._stage != self._laid_out_in:
            used = masks.column_counts(members.mask, np.arange(len(members)))
            keys = -used * (len(members) > 1) if used.any() else self.rng.random(used.size)
            self._lay_out(keys)
        mask = layers.cross_by_counts(members.mask, *halves(parents), self.rng.key())
        layers.mutate_by_layers(mask, self._order, self._width, self.rng.key())
        return breed_values(members.values, parents, self.space, self.rng), mask

    @property
    def _stage(self) -> int:
        return math.ceil(round(10 * self.progress, 9))

    def _lay_out(self, keys: Floats | Ints) -> None:
        self._order, self._laid_out_in = np.lexsort((keys, self._is_poor)), self._stage
        good_share = np.count_nonzero(~self._is_poor) / keys.size
        self._width = max(math.ceil(10 * good_share * ((11 - self._stage) / 100 * keys.size)), 1)
