import numpy as np

from distmoea.algorithms.operators.directions import lattice_units, pbi
from distmoea.algorithms.operators.swarm import land, overwrite, steer
from distmoea.core.algorithm import NUMERIC, Algorithm
from distmoea.core.parameters import setting
from distmoea.core.population import Pool, Population
from distmoea.kernels import random


class Dmopso(Algorithm):
    """dMOPSO: a particle and a leader for each direction; a particle that stalls is drawn anew.

    As in PlatEMO it is drawn around half the difference of its guides, not their midpoint, which
    favours optima near the origin.
    """

    class Parameters(Algorithm.Parameters):
        age_limit: int = setting(2, "generations without progress before a redraw", ge=1)

    params: Parameters
    name = "dmopso"
    family = "classic"
    citation = "Zapotecas Martinez and Coello Coello, GECCO, 2011"
    handles_constraints = False
    variable_kinds = NUMERIC
    depends_on = frozenset({"ratio"})

    def start(self) -> None:
        self._units = lattice_units(self.size, self.space.n_obj)
        self.swarm = self.evaluate(self.sample(len(self._units)))
        self.best, self.velocity = self.swarm.copy(), np.zeros_like(self.swarm.X)
        self._age, self._ideal = np.zeros(len(self.swarm), np.int64), self.swarm.F.min(axis=0)
        self._appoint_leaders(self.swarm)

    def step(self) -> None:
        X, leaders, stale = self.swarm.X, self.population.X, self._age >= self.params.age_limit
        own, common = self.rng.random((2, len(X)))
        self.velocity = steer(self.velocity, 0.4, X, (own, self.best.X), (common, leaders))
        X = land(X, self.velocity, self.space.box, rebound=-1)
        gaps = leaders[stale] - self.best.X[stale]
        X[stale] = gaps / 2 + abs(gaps) * random.normal_rows(len(gaps), X.shape[1], self.rng.key())
        self.velocity[stale], self._age[stale] = 0, 0
        self.swarm = self.evaluate(self.space.clip(X))
        self._ideal = np.minimum(self._ideal, self.swarm.F.min(axis=0))
        new, old = (pbi(side.F - self._ideal, self._units) for side in (self.swarm, self.best))
        overwrite(self.best, self.swarm, new <= old)
        self._age = np.where(new <= old, 0, self._age + 1)
        self.welcome(self.swarm)

    def welcome(self, migrants: Population) -> None:
        self._appoint_leaders(self.population + migrants)

    def _appoint_leaders(self, pool: Population | Pool[Population]) -> None:
        """Each direction in turn takes its best among those that are left."""
        scores, leaders = pbi(pool.F - self._ideal, self._units[:, None]), []
        scores[:, pool.violation > 0] = 1e300
        for row in scores:
            leaders.append(row.argmin())
            scores[:, leaders[-1]] = np.inf
        self.population = pool.take(np.array(leaders))
