import numpy as np

from distmoea.algorithms.operators.directions import lattice_units, nsga3_survivors
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.variation import breed
from distmoea.core.algorithm import Algorithm
from distmoea.kernels import sorting


class Nsga3(Algorithm):
    """NSGA-III: whole fronts survive, then members near the least crowded directions."""

    Parameters = Genetic
    name = "nsga3"
    family = "classic"
    citation = "Deb and Jain, IEEE Trans. Evolutionary Computation 18(4), 2014"
    # It normalises, but finds the extreme points by weights of 1e-6 on the raw objectives.
    depends_on = frozenset({"vast ratio"})

    def start(self) -> None:
        self._units = lattice_units(self.size, self.space.n_obj)
        self.population = self.evaluate(self.sample(len(self._units)))
        self._ideal = np.full(self.space.n_obj, np.inf)

    def step(self) -> None:
        members, size = self.population, len(self._units)
        parents = sorting.tournament_winners(
            np.ones(size, np.int64), -members.violation, size, self.rng.key()
        )
        pool = members + self.evaluate(breed(members.X, parents, self.space, self.rng))
        self._ideal = np.vstack([self._ideal, pool.F[pool.violation == 0]]).min(axis=0)
        ideal = np.where(np.isfinite(self._ideal), self._ideal, 1)
        self.population = pool.take(
            nsga3_survivors(pool.F, pool.fronts(), size, self._units, ideal, self.rng)
        )
