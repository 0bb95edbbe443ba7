import numpy as np

from distmoea.algorithms.operators.directions import pbi, unit_rows
from distmoea.algorithms.operators.variation import breed, distinct_pairs
from distmoea.core.algorithm import Algorithm
from distmoea.core.lattice import simplex_lattice


class Moead(Algorithm):
    """MOEA/D: a solution for each weight vector, improved by its neighbours' children under PBI."""

    name = "moead"
    family = "classic"
    citation = "Zhang and Li, IEEE Trans. Evolutionary Computation 11(6), 2007"
    handles_constraints = False

    def start(self) -> None:
        weights = simplex_lattice(self.size, self.space.n_obj)
        gaps = np.square(weights[:, None] - weights).sum(axis=2)
        self._neighbours = gaps.argsort(kind="stable")[:, : max(-(-len(weights) // 10), 2)]
        self._units = unit_rows(weights)[self._neighbours]
        self.population = self.evaluate(self.sample(len(weights)))
        self._ideal = self.population.F.min(axis=0)

    def step(self) -> None:
        members = self.population
        mates = np.column_stack(distinct_pairs(len(members), self._neighbours.shape[1], self.rng))
        for near, units, pair in zip(self._neighbours, self._units, mates, strict=True):
            child = self.evaluate(breed(members.X, near[pair], self.space, self.rng, twins=False))
            self._ideal = np.minimum(self._ideal, child.F[0])
            beaten = near[
                pbi(child.F - self._ideal, units) <= pbi(members.F[near] - self._ideal, units)
            ]
            if beaten.size and child.violation[0] == 0:
                members.put(beaten, child, np.zeros_like(beaten))
