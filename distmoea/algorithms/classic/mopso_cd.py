from functools import partial

import numpy as np

from distmoea.algorithms.operators.rules import Choice
from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.algorithms.operators.swarm import (
    Swarm,
    land,
    overwrite,
    random_pulls,
    steer,
    top_tenth,
)
from distmoea.algorithms.operators.tuning import Mutation
from distmoea.algorithms.operators.variation import mutate
from distmoea.core.algorithm import NUMERIC
from distmoea.core.stream import Stream
from distmoea.kernels import sorting
from distmoea.kernels.arrays import Floats, Ints


class MopsoCd(Elitist[Swarm]):
    """MOPSO-CD: particles follow the least crowded tenth of an archive, and mutate early on."""

    Parameters = Mutation
    name = "mopso-cd"
    family = "classic"
    citation = "Raquel and Naval, GECCO, 2005"
    variable_kinds = NUMERIC

    def start(self) -> None:
        self.swarm = Swarm.of(self.evaluate(self.sample(self.size)))
        self.best = self.swarm.copy()
        self.elite = Elite(
            self.swarm, self.size, partial(_thin_the_crowded, self.rng), ordered=True
        )

    def step(self) -> None:
        swarm, box, rng = self.swarm, self.space.box, self.rng
        guides = self.best.X, top_tenth(self.elite.members, self.size, rng)
        pulls = [(random_pulls(self.size, 1.5, 2.5, rng), guide) for guide in guides]
        velocity = steer(swarm.velocity, rng.uniform(0.1, 0.5, self.size), swarm.X, *pulls)
        X = land(swarm.X, velocity, box, rebound=-1)
        self.swarm = Swarm.of(
            self.evaluate(mutate(X, box, rng) if self.progress <= 0.5 else X), velocity
        )
        self.elite.admit(self.swarm)
        overwrite(self.best, self.swarm, self.swarm.dominates(self.best))


def _thin_the_crowded(rng: Stream, F: Floats, violation: Floats, front: Ints, count: int) -> Choice:
    """Front 1 by descending crowding distance, less one of the last tenth at a time."""
    rows = np.flatnonzero(front == 1)
    while True:
        crowding = sorting.crowding_distances(F, front, rows)
        ranked = rows[(-crowding[rows]).argsort(kind="stable")]
        if rows.size <= count:
            return ranked, crowding
        rows = rows[rows != ranked[-1 - int(rng.random() * -(-rows.size // 10))]]
