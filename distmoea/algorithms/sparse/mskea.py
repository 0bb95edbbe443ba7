import math

import numpy as np

from distmoea.algorithms.operators.probing import probe_all, probe_rounds, scored_start
from distmoea.algorithms.operators.rules import by_truncation_then_crowding
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.two_layer import breed_values, guided_crossover, guided_mutation
from distmoea.algorithms.operators.variation import halves
from distmoea.algorithms.sparse.sparseea import SparseEA
from distmoea.kernels import masks
from distmoea.kernels.arrays import Bools, Floats, Ints

_LATE_STAGE = 0.618


class Mskea(SparseEA):
    """MSKEA: masks follow the variables' scores at first, and their use on front 1 later.

    As in PlatEMO, the scores of unused variables overflow in long runs, and then tie.
    """

    Parameters = Genetic
    name = "mskea"
    citation = "Ding, Chen, Sun and Zhang, Swarm and Evolutionary Computation 73, 2022"

    def start(self) -> None:
        probes, fronts = probe_all(self, probe_rounds(self.space))
        self.score = fronts.sum(axis=0)
        self.elite = scored_start(self, [probes], self.score, by_truncation_then_crowding)
        self.usage, self._n_leaders = np.zeros(self.space.n_var), 0

    def offspring(self, count: int) -> tuple[Floats, Bools]:
        members, t = self.elite.members, self.progress
        self._learn(t)
        parents = self.elite.tournament(2 * count, self.rng)
        mask = self._by_score(parents, t) if self._is_early(t) else self._by_usage(parents)
        return breed_values(members.values, parents, self.space, self.rng), mask

    def _is_early(self, t: float) -> bool:
        return t < _LATE_STAGE**2 or (t < _LATE_STAGE and self.rng.random() < 0.5)

    def _learn(self, t: float) -> None:
        leaders = self.elite.leaders()
        self._counts = masks.column_counts(self.elite.members.mask, leaders)
        self.usage = (self._n_leaders * self.usage + self._counts) / (
            self._n_leaders + leaders.size
        )
        self._n_leaders = leaders.size
        if t < _LATE_STAGE:
            with np.errstate(over="ignore"):
                self.score = self.score * (1 + (1 - self.usage) * math.sqrt(t))

    def _by_score(self, parents: Ints, t: float) -> Bools:
        mask = guided_crossover(self.elite.members.mask, parents, self.score, self.rng)
        if self.rng.random() < t:
            return guided_mutation(mask, self.score, self.rng)
        return self._mutated_by_spread(mask)

    def _mutated_by_spread(self, mask: Bools) -> Bools:
        X = self.elite.members.X[self.elite.leaders()]
        spread = (X - X[0]).std(axis=0)  # shifted, so that equal values give exactly 0
        spread[self.space.binary] = self._counts[self.space.binary]
        sets = self.rng.random(len(mask)) < 0.5
        for rows, bit, keys in ((sets, True, -spread), (~sets, False, spread)):
            part = mask[rows]
            winners = np.zeros_like(part)
            if len(part):
                masks.flip_by_tournament(
                    winners, part != (spread > 0), keys, 1.0, 2, self.rng.key()
                )
            mask[rows] = part | winners if bit else part & ~winners
        return mask

    def _by_usage(self, parents: Ints) -> Bools:
        n_var = self.space.n_var
        mask, redrawn = masks.with_differences(self.elite.members.mask, *halves(parents))
        mutated = np.zeros_like(mask)
        masks.flip_bits(mutated, np.arange(n_var), 1 / n_var, self.rng.key())
        drawn = masks.bernoulli_masks(len(mask), self.usage, self.rng.key())
        return mask ^ ((mask ^ drawn) & (redrawn | mutated))
