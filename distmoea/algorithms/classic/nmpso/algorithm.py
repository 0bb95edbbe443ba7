import numpy as np

from distmoea.algorithms.classic.nmpso import archives
from distmoea.algorithms.operators.survival import nondominated
from distmoea.algorithms.operators.swarm import (
    better_somewhere,
    breed_archive,
    land,
    overwrite,
    random_pulls,
    steer,
    top_tenth,
)
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.core.algorithm import NUMERIC, Algorithm
from distmoea.core.population import Population
from distmoea.kernels import distances


class Nmpso(Algorithm):
    """NMPSO: a swarm led by a breeding archive, ranked by a blend of spread and convergence."""

    Parameters = Genetic
    name = "nmpso"
    family = "classic"
    citation = "Lin et al., IEEE Trans. Evolutionary Computation 22(1), 2018"
    variable_kinds = NUMERIC

    def start(self) -> None:
        self.swarm = self.evaluate(self.sample(self.size))
        self.best, self.velocity = self.swarm.copy(), np.zeros_like(self.swarm.X)
        self.population = nondominated(self.swarm)
        self.welcome(self.swarm.take(np.arange(0)))

    def step(self) -> None:
        X, leaders = self.swarm.X, top_tenth(self.population, self.size, self.rng)
        own, common, onward = (random_pulls(self.size, 1.5, 2.5, self.rng) for _ in range(3))
        # The third term, onward * (leader - best), is folded into the other two.
        pulls = (own - onward, self.best.X), (common + onward, leaders)
        self.velocity = steer(self.velocity, self.rng.uniform(0.1, 0.5, self.size), X, *pulls)
        self.swarm = self.evaluate(land(X, self.velocity, self.space.box))
        overwrite(self.best, self.swarm, better_somewhere(self.swarm, self.best))
        self.welcome(self.swarm)
        self.welcome(self.evaluate(breed_archive(self.population.X, self.space.box, self.rng)))

    def welcome(self, migrants: Population) -> None:
        """Offer solutions to the archive, in objectives scaled by the archive as it was."""
        old, pool = self.population.F, self.population + migrants
        ranges = np.ptp(old, axis=0)
        Y = (pool.F - old.min(axis=0)) / ranges if ranges.min() > 1e-100 else np.zeros_like(pool.F)
        rows = archives.balanceable_survivors(
            pool.F,
            pool.violation,
            Y,
            distances.shifted_distances(Y),
            len(old),
            self.size,
            self.rng.key(),
        )
        self.population = pool.take(rows)
