import math

import numpy as np

from distmoea.algorithms.classic.rvea_igng.neural_gas import NeuralGas
from distmoea.algorithms.operators.directions import (
    angle_survivors,
    nearest_direction,
    neighbour_angles,
    unit_rows,
)
from distmoea.algorithms.operators.rules import farthest_points, unit_scaled
from distmoea.algorithms.operators.survival import nondominated
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.variation import breed
from distmoea.core.algorithm import Algorithm
from distmoea.core.lattice import simplex_lattice
from distmoea.core.population import Population
from distmoea.kernels import distances, sorting
from distmoea.kernels.arrays import Floats, Ints


class RveaIgng(Algorithm):
    """RVEA-iGNG: RVEA whose reference directions are the nodes of a growing neural gas."""

    Parameters = Genetic
    name = "rvea-igng"
    family = "classic"
    citation = "Liu, Jin, Heiderich, Rodemann and Yu, IEEE Trans. Cybernetics 52(5), 2022"
    depends_on = frozenset({"ratio"})

    def start(self) -> None:
        lattice = simplex_lattice(self.size, self.space.n_obj)
        self._n_parents, self._units = len(lattice), unit_rows(lattice)
        self.population = self._archive = self.evaluate(self.sample(len(lattice)))
        self._ideal, self._scale = self.population.F.min(axis=0), np.ones(self.space.n_obj)
        occupied = np.unique(nearest_direction(self.population.F - self._ideal, self._units))
        if occupied.size < 2:
            occupied = self.rng.permutation(len(lattice))[:2]
        self._gas, self._frozen = (
            NeuralGas(lattice[occupied[:2]], int(1.5 * self.size + 0.5)),
            False,
        )
        self._gas.train(np.tile(lattice[occupied[2:]], (50, 1)), self.size)

    def step(self) -> None:
        parents = self.rng.integers(len(self.population), size=self._n_parents)
        children = self.evaluate(breed(self.population.X, parents, self.space, self.rng))
        self._ideal = np.minimum(self._ideal, children.F.min(axis=0))
        best = _without_outliers(nondominated(self.population + children), self._ideal)
        self._update_archive(best)
        pool = best + self._archive
        candidates = pool.take(
            np.unique(np.column_stack([pool.F, pool.violation]), axis=0, return_index=True)[1]
        )
        Y = np.maximum(candidates.F - self._ideal, 0)
        self._adapt(Y / self._scale)
        rows = angle_survivors(
            Y, candidates.violation, self._units, neighbour_angles(self._units), self.progress
        )
        seeds = np.append(Y[rows].argmin(axis=0), Y[rows].argmax(axis=0))
        self.population = candidates.take(
            rows[farthest_points(Y[rows], seeds, min(rows.size, self._n_parents))]
        )

    def _update_archive(self, newcomers: Population) -> None:
        pool = self._archive + newcomers
        self._archive = pool.take(
            np.flatnonzero(sorting.front_numbers(pool.F, pool.violation, True) == 1)
        )
        if len(self._archive) > 2 * self._n_parents:
            kept = self._archive.take(_epsilon_survivors(self._archive.F, 2 * self._n_parents))
            self._archive = _without_outliers(kept, kept.F.min(axis=0))

    def _adapt(self, signals: Floats) -> None:
        generation, last = (
            math.ceil(n / self._n_parents) for n in (self._evaluator.used, self.budget)
        )
        if generation % math.ceil(0.1 * last) == 0:
            ranges = np.ptp(self._archive.F, axis=0)
            self._scale = np.where(ranges > 1e-100, ranges, self._scale)
        sums, gas = signals.sum(axis=1, keepdims=True), self._gas
        if self._frozen or len(signals) <= 2 or not sums.all():
            return
        gas.note_idle_nodes()
        self._frozen = len(gas) == gas.cap and generation > round(0.9 * last)
        if not self._frozen:
            if len(gas) == gas.cap:
                gas.shrink_to(self.size)
            gas.train(signals / sums, gas.cap)
        extra = self._archive.F - self._ideal if self._frozen else signals[:0]
        self._units = unit_rows(np.vstack([gas.directions() * self._scale, extra]))


def _without_outliers(members: Population, ideal: Floats) -> Population:
    lengths = np.linalg.norm(members.F - ideal, axis=1)
    return members.take(lengths <= 10 * lengths.mean())


def _epsilon_survivors(F: Floats, count: int) -> Ints:
    """IBEA's thinning by the additive epsilon indicator, with PlatEMO's scale in the update."""
    gaps, largest = distances.epsilon_gaps(unit_scaled(F))
    scales = 0.05 * largest
    terms = gaps / -scales
    fitness = 1 - np.exp(terms, out=terms).sum(axis=0)
    for _ in range(len(F) - count):
        worst = fitness.argmin()
        fitness += np.exp(-gaps[worst] / scales[worst])
        fitness[worst] = np.inf
    return np.flatnonzero(np.isfinite(fitness))
