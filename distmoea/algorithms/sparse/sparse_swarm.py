"""What S-ECSO and ST-CCPSO share."""

import numpy as np

from distmoea.algorithms.operators.rules import by_scaled_truncation
from distmoea.algorithms.operators.survival import Elite, nondominated
from distmoea.algorithms.operators.swarm import steer
from distmoea.algorithms.operators.variation import novel_rows
from distmoea.core.algorithm import REAL, Algorithm
from distmoea.core.population import Population
from distmoea.kernels.arrays import Floats, Ints

_INERTIA, _ACCELERATION = 0.7968, 1.4962


class SparseSwarm(Algorithm):
    """Particles without masks. `population` is an archive that mutates its own members."""

    family = "sparse"
    handles_constraints = False
    variable_kinds = REAL
    least_population = 3

    def start(self) -> None:
        self.swarm = self.evaluate(self.space.uniform(self.size, self.rng))
        self.velocity = self.space.uniform(self.size, self.rng)
        self.population = self.swarm.copy()

    def _snapped(self, X: Floats) -> Floats:
        return X

    def _back_inside(self, X: Floats) -> Floats:
        """Zeroing leaves bounds that exclude 0. Such a value is drawn anew, without its offset."""
        columns = np.flatnonzero((self.space.lower > 0) | (self.space.upper < 0))
        part, (low, high) = X[:, columns], self.space.box[:, columns]
        X[:, columns] = np.where(
            (part < low) | (part > high), self.rng.random(part.shape) * (high - low), part
        )
        return X

    def _update_archive(self, newcomers: Population) -> Floats:
        """Returns the leader: the best member under random weights."""
        space, best = self.space, nondominated(self.population + newcomers)
        if (novel := novel_rows(best.X)).size < len(best):
            best = best.take(novel)
        X, columns = best.X.copy(), self.rng.integers(space.n_var, size=len(best))
        X[np.arange(len(X)), columns] += space.span[columns] * self.rng.standard_normal(len(X))
        pool = best + self.evaluate(self._snapped(space.clip(X)))
        self.population = archive = Elite(pool, self.size, by_scaled_truncation).members
        return archive.X[(archive.F * self.rng.random(space.n_obj)).sum(axis=1).argmin()]

    def _chase(self, losers: Ints, winners: Ints) -> None:
        X, (inertia, pull) = self.swarm.X, self.rng.random((2, losers.size))
        self.velocity[losers] = steer(self.velocity[losers], inertia, X[losers], (pull, X[winners]))

    def _follow(self, rows: Ints, own_guides: Floats, leader: Floats) -> None:
        own, common = _ACCELERATION * self.rng.random((2, rows.size))
        pulls = (own, own_guides), (common, np.tile(leader, (rows.size, 1)))
        self.velocity[rows] = steer(self.velocity[rows], _INERTIA, self.swarm.X[rows], *pulls)

    def _fly(self, rows: Ints) -> None:
        """Move `rows`, and evaluate every particle again."""
        X = self.swarm.X.copy()
        X[rows] += self.velocity[rows]
        self.swarm = self.evaluate(self._snapped(self.space.clip(X)))
