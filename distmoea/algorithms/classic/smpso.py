import numpy as np

from distmoea.algorithms.classic.flights import Flight, Flying
from distmoea.algorithms.operators.swarm import (
    Evaluate,
    Swarm,
    better_somewhere,
    land,
    overwrite,
    steer,
)
from distmoea.algorithms.operators.tuning import Mutation
from distmoea.algorithms.operators.variation import mutate
from distmoea.kernels import rows

_MUTATED_SHARE = 0.15


class SpeedLimitedFlight(Flight):
    def _prepare(self, evaluate: Evaluate) -> None:
        self._best = self.swarm.copy()

    def advance(self, evaluate: Evaluate) -> None:
        swarm, box, rng, size = self.swarm, self._box, self._rng, len(self.swarm)
        leaders = self.archive.members.X[self.archive.tournament(size, rng)]
        accelerations = rng.uniform(1.5, 2.5, (2, size))
        phi = np.maximum(accelerations.sum(axis=0), 4)
        constriction = 2 / abs(2 - phi - np.sqrt(phi**2 - 4 * phi))
        own, common = constriction * accelerations * rng.random((2, size))
        inertia = constriction * rng.uniform(0.1, 0.5, size)
        velocity = steer(swarm.velocity, inertia, swarm.X, (own, self._best.X), (common, leaders))
        limit = (box[1] - box[0]) / 2
        rows.clip_rows(velocity, -limit, limit)
        X, mutants = land(swarm.X, velocity, box, rebound=0.001), rng.random(size) < _MUTATED_SHARE
        X[mutants] = mutate(X[mutants], box, rng)
        self.swarm = Swarm.of(evaluate(X), velocity)
        self.archive.admit(self.swarm)
        overwrite(self._best, self.swarm, better_somewhere(self.swarm, self._best))


class Smpso(Flying):
    """SMPSO: a swarm with constricted and limited speed, led from a crowding archive."""

    Parameters = Mutation
    name = "smpso"
    citation = "Nebro et al., IEEE Symposium on Multi-Criteria Decision-Making, 2009"
    engine = SpeedLimitedFlight
