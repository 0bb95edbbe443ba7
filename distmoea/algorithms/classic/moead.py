from typing import Literal

import numpy as np

from distmoea.algorithms.operators.directions import unit_rows
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.variation import breed, distinct_pairs
from distmoea.core.algorithm import Algorithm
from distmoea.core.lattice import simplex_lattice
from distmoea.core.parameters import setting
from distmoea.kernels import niching


class Moead(Algorithm):
    """MOEA/D: a solution for each weight vector, improved by its neighbours' children."""

    class Parameters(Genetic):
        neighbours: int | None = setting(None, "of each weight vector; a tenth of them", ge=2)
        scalarisation: Literal["pbi", "tchebycheff", "weighted-sum"] = setting(
            "pbi", "how a solution is judged for a weight vector"
        )
        penalty: float = setting(niching.PBI_PENALTY, "PBI's, on the distance from the line", ge=0)

    params: Parameters
    name = "moead"
    family = "classic"
    citation = "Zhang and Li, IEEE Trans. Evolutionary Computation 11(6), 2007"
    revision = 2
    handles_constraints = False
    depends_on = frozenset({"ratio"})

    def start(self) -> None:
        weights = simplex_lattice(self.size, self.space.n_obj)
        gaps = np.square(weights[:, None] - weights).sum(axis=2)
        count = self.params.neighbours or max(-(-len(weights) // 10), 2)
        self._neighbours = gaps.argsort(kind="stable")[:, :count]
        is_pbi = self.params.scalarisation == "pbi"
        self._units = (unit_rows(weights) if is_pbi else weights)[self._neighbours]
        self._rule = niching.SCALARISATIONS.index(self.params.scalarisation)
        self.population = self.evaluate(self.sample(len(weights)))
        self._ideal = self.population.F.min(axis=0)

    def step(self) -> None:
        members = self.population
        mates = np.column_stack(distinct_pairs(len(members), self._neighbours.shape[1], self.rng))
        couples = np.take_along_axis(self._neighbours, mates, axis=1)
        held = members.X, members.F, members.violation
        state = *held, self._ideal, self._rule, self.params.penalty
        for near, units, parents in zip(self._neighbours, self._units, couples, strict=True):
            child = self.evaluate(breed(members.X, parents, self.space, self.rng, twins=False))
            niching.replace_beaten(child.X, child.F, child.violation, near, units, *state)
