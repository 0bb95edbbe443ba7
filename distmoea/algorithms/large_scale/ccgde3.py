import math

import numpy as np

from distmoea.algorithms.large_scale.base import LargeScale
from distmoea.algorithms.operators.rules import split_fronts
from distmoea.algorithms.operators.survival import best_of
from distmoea.algorithms.operators.swarm import overwrite
from distmoea.algorithms.operators.tuning import Mutation
from distmoea.algorithms.operators.variation import differential
from distmoea.core.parameters import setting
from distmoea.core.population import Population
from distmoea.core.space import Space
from distmoea.kernels import truncation
from distmoea.kernels.arrays import Floats


class Ccgde3(LargeScale):
    """CCGDE3: two species each search a random half of the variables by differential evolution.

    As in PlatEMO both take their parts from species 1, so nothing of species 2 is inherited.
    """

    class Parameters(Mutation):
        own_parts: bool = setting(False, "each species inherits its own part, as was intended")

    params: Parameters
    name = "ccgde3"
    citation = "Antonio and Coello Coello, IEEE Congress on Evolutionary Computation, 2013"

    def setup_evaluations(self, space: Space, size: int) -> int:
        return 2 * math.ceil(0.8 * size)

    def start(self) -> None:
        self._columns = np.split(self.rng.permutation(self.space.n_var), [self.space.n_var // 2])
        self._places = np.concatenate(self._columns).argsort()
        first = self.space.uniform(math.ceil(0.8 * self.size), self.rng)
        self._parts = [first.take(columns, axis=1) for columns in self._columns]
        self._species = [self._completed(k, self._parts[k], self._parts[1 - k]) for k in range(2)]

    def step(self) -> None:
        partners = [
            part[kin.fronts() == 1] for part, kin in zip(self._parts, self._species, strict=True)
        ]
        for k, part in enumerate(self._parts):
            b, c = part[self.rng.integers(len(part), size=(2, len(part)))]
            box = self.space.box.take(self._columns[k], axis=1)
            trials = differential(
                part, b, c, box, self.rng, share=0.5, rate=1 / max(box.shape[1], 1)
            )
            self._species[k] = _survivors(
                self._species[k], self._completed(k, trials, partners[1 - k])
            )
            self._parts[k] = self._species[k * self.params.own_parts].X.take(
                self._columns[k], axis=1
            )

    def result(self) -> Population:
        return best_of(self._species[0] + self._species[1], self.size)

    def welcome(self, migrants: Population) -> None:
        self._species[0] = self._species[0].absorbing(migrants)

    def _completed(self, k: int, part: Floats, partners: Floats) -> Population:
        halves = part, partners[self.rng.integers(len(partners), size=len(part))]
        return self.evaluate(np.hstack(halves[:: -1 if k else 1]).take(self._places, axis=1))


def _survivors(members: Population, trials: Population) -> Population:
    """GDE3's rule. The most crowded of the last front go one at a time."""
    better, worse = (trials.F < members.F).any(axis=1), (trials.F > members.F).any(axis=1)
    overwrite(members, trials, np.asarray(~worse & (trials.violation == 0)))
    pool = members + trials.take(np.asarray(better & worse))
    safe, contested, places = split_fronts(pool.fronts(), len(members))
    return pool.take(np.append(safe, truncation.thin_by_crowding(pool.F, contested, places)))
