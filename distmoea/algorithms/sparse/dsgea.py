import math

import numpy as np

from distmoea.algorithms.operators.probing import probe_all, scored_start
from distmoea.algorithms.operators.tuning import Crossover, MutationIndex
from distmoea.algorithms.operators.two_layer import TwoLayerAlgorithm, guided_crossover
from distmoea.algorithms.operators.variation import cross, rank_groups
from distmoea.core.space import Space
from distmoea.kernels import masks, variation
from distmoea.kernels.arrays import Bools, Floats

_ROUNDS = 5


class Dsgea(TwoLayerAlgorithm):
    """DSGEA: SparseEA with drifting scores, and mutation in groups of equally used variables."""

    class Parameters(MutationIndex, Crossover):
        pass

    params: Parameters
    name = "dsgea"
    citation = "Zou, Liu, Zou, Yang and Zheng, Information Sciences 631, 2023"

    def setup_evaluations(self, space: Space, size: int) -> int:
        return _ROUNDS * space.n_var + size

    def start(self) -> None:
        probes, fronts = probe_all(self, _ROUNDS)
        # The authors' program takes the median of the five front numbers and an extra 0.
        self.score: Floats = np.sort(fronts, axis=0)[1:3].mean(axis=0)
        self.elite = scored_start(self, [probes], self.score)

    def offspring(self, count: int) -> tuple[Floats, Bools]:
        members, t = self.elite.members, self.progress
        self._drift_scores(t)
        parents = self.elite.tournament(2 * count, self.rng)
        usage = masks.column_counts(members.mask, parents)
        n_groups = max(2, math.ceil(t * usage.mean() / parents.size * self.size))
        group = rank_groups(usage, n_groups) == self.rng.integers(n_groups, size=(count, 1))
        mask = guided_crossover(members.mask, parents, self.score, self.rng, n_groups)
        masks.flip_by_tournament(mask, group, self.score, 1 - t, n_groups, self.rng.key())
        values = cross(members.values, parents, self.space.box, self.rng)
        variation.mutate_together(
            values, group, self.space.box, self.params.mutation_index, self.rng.key()
        )
        return values, mask

    def _drift_scores(self, t: float) -> None:
        size = len(self.elite)
        users = masks.column_counts(self.elite.members.X != 0, np.arange(size))
        shift = math.ceil(users.sum() / size) * t
        self.score = np.maximum(self.score + shift * np.sign(size - 2 * users), 1)
