import numpy as np

from distmoea.algorithms.large_scale.base import LargeScale
from distmoea.algorithms.operators.directions import Directions
from distmoea.algorithms.operators.rules import unit_scaled
from distmoea.algorithms.operators.swarm import Swarm, steer
from distmoea.algorithms.operators.tuning import Mutation
from distmoea.algorithms.operators.variation import mutate
from distmoea.core.population import Pool
from distmoea.kernels import distances, sorting
from distmoea.kernels.arrays import Floats, Ints


class Lmocso(LargeScale):
    """LMOCSO: particles meet in pairs, and the loser moves towards the winner with momentum.

    As in PlatEMO, an infeasible particle removes the feasible ones that it dominates.
    """

    Parameters = Mutation
    population: Swarm
    name = "lmocso"
    citation = "Tian, Zheng, Zhang and Jin, IEEE Trans. Cybernetics 50(8), 2020"
    handles_constraints = True
    depends_on = frozenset({"ratio"})

    def start(self) -> None:
        self._directions = Directions(self.size, self.space.n_obj)
        self._select(Swarm.of(self.evaluate(self.sample(len(self._directions)))))

    def step(self) -> None:
        swarm, (winners, losers) = self.population, self._contests()
        r1, r2 = self.rng.random((2, winners.size))
        guides = swarm.X[winners]
        moved, velocity = self._moves(swarm.X[losers], swarm.velocity[losers], guides, r1, r2)
        X = mutate(self.space.clip(np.vstack([*moved, guides])), self.space.box, self.rng)
        velocities = np.vstack([*velocity, swarm.velocity[winners]])
        self._select(swarm + Swarm.of(self.evaluate(self._finished(X)), velocities))

    def _moves(
        self, X: Floats, velocity: Floats, guides: Floats, r1: Floats, r2: Floats
    ) -> tuple[list[Floats], list[Floats]]:
        """The positions and the velocities of the losers' children."""
        new = steer(velocity, r1, X, (r2, guides))
        return [X + steer(new, 1.0, velocity, (r1, new))], [new]

    def _finished(self, X: Floats) -> Floats:
        return X

    def _contests(self) -> tuple[Ints, Ints]:
        """Winners and losers, by the shift-based distance to the nearest other particle."""
        F = self.population.F
        order = self.rng.permutation(max(len(F), 2)) % len(F)
        first, second = order[: order.size // 2 * 2].reshape(2, -1)
        fitness = distances.shifted_distances(unit_scaled(F)).min(axis=1)
        wins = (fitness[first] >= fitness[second]) | (np.ptp(F, axis=0).min() == 0)
        return np.where(wins, first, second), np.where(wins, second, first)

    def _select(self, pool: Swarm | Pool[Swarm]) -> None:
        invalid = np.isinf(pool.violation).astype(float)
        rows = np.flatnonzero(sorting.front_numbers(pool.F, invalid, False) == 1)
        kept = self._directions.survivors(pool.F[rows], pool.violation[rows], self.progress)
        self.population = pool.take(rows[kept])
