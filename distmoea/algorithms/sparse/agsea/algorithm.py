import math
from dataclasses import dataclass

import numpy as np

from distmoea.algorithms.operators.clustering import k_means
from distmoea.algorithms.operators.probing import Compact, probe, probe_rounds, scored_start
from distmoea.algorithms.operators.rules import by_spea2_fitness
from distmoea.algorithms.operators.two_layer import express
from distmoea.algorithms.operators.variation import cross, halves, unbounded
from distmoea.algorithms.sparse.agsea.guide import Guide, Record
from distmoea.algorithms.sparse.sparseea2 import SparseEA2
from distmoea.core.hypervolume import normalised_volume
from distmoea.core.member import Member
from distmoea.core.population import Pool
from distmoea.kernels import masks, variation
from distmoea.kernels.arrays import Bools, Floats

_DESIGNS = 5


@dataclass(eq=False)
class _Probes(Compact):
    """`X` holds the variable and the round, whose probes share their values."""

    def layers(self, owner: Member) -> tuple[Floats, Bools]:
        assert isinstance(owner, Agsea)
        variables, rounds = self.X.astype(np.int64).T
        return owner._probed[rounds], variables[:, None] == np.arange(owner.space.n_var)


class Agsea(SparseEA2):
    """AGSEA: crosses masks within one of two clusters, by a vector that a network learns to choose.

    As in PlatEMO, the lower bound is subtracted from the probes' values where it should be added,
    which puts them near SMOP's optimum.
    """

    name = "agsea"
    citation = "Shao, Tian and Zhang, Swarm and Evolutionary Computation 88, 2024"
    depends_on = frozenset({"ratio", "zero"})

    def start(self) -> None:
        space, variables = self.space, np.arange(self.space.n_var)
        self._probed = space.span * self._hypercube(probe_rounds(space)) - space.lower
        rounds = []
        for number, values in enumerate(
            express(space, self._probed, np.ones_like(self._probed, bool))
        ):
            made = probe(self, variables, values)
            described = np.column_stack([variables, np.full(variables.size, float(number))])
            rounds.append(_Probes(described, made.F, made.violation))
        self.score = np.sum([probes.F.sum(axis=1) for probes in rounds], axis=0)
        kept = self.rng.permutation(len(rounds) * space.n_var)[: space.n_var]
        self.elite = scored_start(
            self, [Pool(tuple(rounds)).take(kept)], self.score, by_spea2_fitness
        )
        self._guide = Guide(self._state(), max(math.ceil(self.budget / 400), 2), self.rng)

    def step(self) -> None:
        members, before = self.elite.members, self._state()
        old, old_is_feasible = members.F.copy(), members.violation == 0
        self._action = self._guide.choose(self.progress)
        super().step()
        members, after = self.elite.members, self._state()
        corner = np.vstack([old, members.F]).max(axis=0)
        then = normalised_volume(old[old_is_feasible], corner)
        now = normalised_volume(members.F[members.violation == 0], corner)
        reward = now / then - 1 if then > 0 and math.isfinite(now) else 0.0
        before[-1], after[1] = after[-1], before[1]  # as in PlatEMO
        self._guide.note(Record(before, self._action, reward, after))

    def offspring(self, count: int) -> tuple[Floats, Bools]:
        members, parents = self.elite.members, self.elite.merit_tournament(2 * count, self.rng)
        rng, n_var = self.rng, self.space.n_var
        used = masks.column_counts(members.mask, np.arange(len(members))).astype(float)
        guiding = (self.score, -used, rng.random(n_var))[self._action]
        is_second = k_means(guiding[:, None], 2, rng)[0] == 1
        sides, crossed_bits, mutated_bits = rng.random((3, count, 1)) < 0.5
        mask, differing = masks.with_differences(members.mask, *halves(parents))
        mask ^= differing & (is_second == sides) & (mask != crossed_bits)
        rate = 100 * used.mean() / len(members) / n_var / self._guide.n_recent_actions**2
        mask ^= masks.bernoulli_masks(count, np.full(n_var, min(rate, 1.0)), rng.key()) & (
            mask != mutated_bits
        )
        values = cross(members.values, parents, unbounded(n_var), rng)
        group, index = self._one_group_each(values), self.params.mutation_index
        variation.mutate_together(values, group, self.space.box, index, rng.key())
        return values, mask

    def _hypercube(self, count: int) -> Floats:
        """Of a few Latin hypercubes, the one whose closest points are farthest apart."""
        shape = (_DESIGNS, count, self.space.n_var)
        designs = (self.rng.random(shape).argsort(axis=1) + self.rng.random(shape)) / count
        pairs = list(zip(*np.triu_indices(count, 1), strict=True))
        return max(
            designs, key=lambda q: min((np.square(q[i] - q[j]).sum() for i, j in pairs), default=0)
        )

    def _state(self) -> Floats:
        counts, n_var = np.count_nonzero(self.elite.members.mask, axis=1), self.space.n_var
        deviation = counts.std(ddof=1) if counts.size > 1 else 0.0
        tenths = np.bincount(np.minimum(10 * counts // n_var, 9), minlength=10) / n_var
        return np.array([counts.mean() / n_var, deviation, *tenths, self.progress])
