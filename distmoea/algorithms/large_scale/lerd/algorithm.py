import math

import numpy as np

from distmoea.algorithms.large_scale.base import LargeScale
from distmoea.algorithms.large_scale.lerd import decomposition
from distmoea.algorithms.operators.survival import Elite, best_of
from distmoea.algorithms.operators.swarm import unit_noise
from distmoea.algorithms.operators.tuning import Mutation
from distmoea.algorithms.operators.two_layer import (
    BitStrings,
    flip_one_on_average,
    one_point_crossover,
)
from distmoea.algorithms.operators.variation import differential, distinct_pairs, mutate
from distmoea.core.lattice import simplex_lattice
from distmoea.core.parameters import setting
from distmoea.core.population import Pool
from distmoea.core.space import Space
from distmoea.kernels import sorting
from distmoea.kernels.arrays import Bools, Floats

_FIRST_SWEEPS = 20


class Lerd(LargeScale):
    """LERD: searches for the variables that help convergence, optimises them apart, then MOEA/D.

    As in PlatEMO, the samples of that search set variables to small positive numbers, wherever
    their bounds and the population are.
    """

    class Parameters(Mutation):
        samples: int = setting(3, "that score a mask", ge=1, le=100)
        masks: int = setting(10, "in the search for variables", ge=2, le=1000)
        mask_generations: int = setting(20, "of each such search", ge=0, le=1000)

    params: Parameters
    name = "lerd"
    citation = "He, Cheng, Li, Tan and Jin, IEEE Trans. Evolutionary Computation 28(1), 2024"
    least_population = 11
    depends_on = frozenset({"ratio", "size"})

    def setup_evaluations(self, space: Space, size: int) -> int:
        return (1 + _FIRST_SWEEPS) * len(simplex_lattice(size, space.n_obj))

    def start(self) -> None:
        self._lattice = simplex_lattice(self.size, self.space.n_obj)
        self.population = self.evaluate(self.sample(len(self._lattice)))
        self._decompose(_FIRST_SWEEPS)
        self._masks = self.rng.random((self.params.masks, self.space.n_var)) < 0.5

    def step(self) -> None:
        began = self._evaluator.used
        self._search_masks()
        for mask in self._masks:
            for part in (mask, ~mask) if not self._evaluator.exhausted else ():
                self._optimise(part)
        self._decompose(math.ceil((self._evaluator.used - began) / len(self._lattice)))

    def _convergence(self, F: Floats) -> Floats:
        members = self.population.F
        return ((F - members.min(axis=0)) / (np.ptp(members, axis=0) + 1e-6)).sum(axis=1)

    def _search_masks(self) -> None:
        members, n_samples, found = self.population, self.params.samples, []
        base, spread = members.X[self._convergence(members.F).argmin()], np.ptp(members.X, axis=0)

        def scored(masks: Bools) -> BitStrings:
            marked = masks.repeat(n_samples, axis=0)
            X = np.where(marked, unit_noise(marked, self.rng) * (0.25 * spread), base)
            found.append(self.evaluate(X))
            least = self._convergence(found[-1].F).reshape(-1, n_samples).min(axis=1)
            scores = np.column_stack([least, masks.sum(axis=1)])
            return BitStrings(scores[:, :0], scores, np.zeros(len(masks)), masks)

        elite = Elite(scored(self._masks), len(self._masks))
        for _ in range(self.params.mask_generations):
            parents = elite.tournament(2 * len(elite), self.rng)
            crossed = one_point_crossover(elite.members.bits, parents, self.rng)
            elite.admit(scored(flip_one_on_average(crossed, self.rng)))
        self._masks = elite.members.bits
        self.population = best_of(Pool((members, *found)), len(members))

    def _optimise(self, part: Bools) -> None:
        members, rng, size = self.population, self.rng, len(self.population)
        merit = -self._convergence(members.F)
        X = members.X[sorting.tournament_winners(np.ones(size, np.int64), merit, size, rng.key())]
        if count := np.count_nonzero(part):
            values, box = members.X.compress(part, axis=1), self.space.box.compress(part, axis=1)
            rate = min(self.space.n_obj / (2 * count * part.size), 1)
            first, second = values[rng.integers(size, size=(2, size))]
            X[:, part] = differential(values, first, second, box, rng, rate=rate)
        self.population = best_of(members + self.evaluate(X), size)

    def _decompose(self, sweeps: int) -> None:
        F, size, rng, box = self.population.F, len(self._lattice), self.rng, self.space.box
        weights, ideal, everyone = self._lattice * np.ptp(F, axis=0), F.min(axis=0), np.arange(size)
        gaps = np.square(weights[:, None] - weights).sum(axis=2)
        neighbours = gaps.argsort(kind="stable")[:, : max(math.ceil(size / 10), 2)].copy()
        members = self.population = self.population.take(decomposition.seat(F, ideal, weights))
        for _ in range(sweeps):
            is_local = rng.random(size) < 0.9
            near = np.take_along_axis(
                neighbours.T, np.array(distinct_pairs(size, neighbours.shape[1], rng)), 0
            )
            mates = np.where(is_local, near, distinct_pairs(size, size, rng)).T.tolist()
            for slot, (first, second) in enumerate(mates):
                if self._evaluator.exhausted and self._evaluator.tally["declined"]:
                    return
                child = self.evaluate(
                    mutate(decomposition.trial(members.X, slot, first, second, box), box, rng)
                )
                pool = neighbours[slot] if is_local[slot] else everyone
                if child.violation[0] == 0:
                    slots = decomposition.beaten(child.F[0], members.F, pool, weights, ideal)
                    if slots.size:
                        members.put(slots, child, np.zeros_like(slots))
