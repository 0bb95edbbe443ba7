import numpy as np

from distmoea.algorithms.classic.flights import Flight, Flying
from distmoea.algorithms.operators.directions import (
    lattice_units,
    nearest_direction,
    pbi,
)
from distmoea.algorithms.operators.swarm import (
    Evaluate,
    Swarm,
    breed_archive,
    land,
    random_pulls,
    steer,
)
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.kernels import random, sorting

_LOCAL_SHARE = 0.7


class DecomposedFlight(Flight):
    def _prepare(self, evaluate: Evaluate) -> None:
        """Each direction takes the best solution that points its way, or else a new one."""
        given = self.swarm
        self._units = lattice_units(len(given), given.F.shape[1])
        self._ideal = given.F.min(axis=0)
        Y = given.F - self._ideal
        direction = nearest_direction(Y, self._units)
        merit = (Y * self._units[direction]).sum(axis=1) / (
            np.square(Y).sum(axis=1) ** 0.6 + 1e-300
        )
        chosen = np.full(len(self._units), -1)
        for number in np.unique(direction):
            rows = np.flatnonzero(direction == number)
            rows = rows[sorting.front_numbers(given.F[rows], given.violation[rows], False) == 1]
            chosen[number] = rows[merit[rows].argmax()]
        n_new = int((chosen < 0).sum())
        chosen[chosen < 0] = len(given) + np.arange(n_new)
        new = evaluate(random.uniform_rows(n_new, self._box[0], self._box[1], self._rng.key()))
        self.swarm = (given + Swarm.of(new)).take(chosen)

    def advance(self, evaluate: Evaluate) -> None:
        swarm, archive, rng, size = self.swarm, self.archive.members, self._rng, len(self.swarm)
        local = pbi(archive.F - self._ideal, self._units[:, None]).argmin(axis=1)
        guides = archive.X[np.where(rng.random(size) < _LOCAL_SHARE, local, 0)]
        pull = random_pulls(size, 1.5, 2, rng), guides
        velocity = steer(swarm.velocity, rng.uniform(0.1, 0.5, size), swarm.X, pull)
        self.swarm = Swarm.of(evaluate(land(swarm.X, velocity, self._box)), velocity)
        self._offer(self.swarm)
        self._offer(Swarm.of(evaluate(breed_archive(self.archive.members.X, self._box, rng))))

    def _offer(self, newcomers: Swarm) -> None:
        self._ideal = np.minimum(self._ideal, newcomers.F.min(axis=0))
        self.archive.admit(newcomers)


class Mmopso(Flying):
    """MMOPSO: a particle for each direction follows the archive, which also breeds.

    As in PlatEMO, the global guide is always the archive's first member, an extreme point.
    """

    Parameters = Genetic
    name = "mmopso"
    citation = "Lin, Li, Du, Chen and Ming, European J. Operational Research 247(3), 2015"
    handles_constraints = False
    engine = DecomposedFlight
    depends_on = frozenset({"ratio"})

    def start(self) -> None:
        self.size = len(lattice_units(self.size, self.space.n_obj))
        super().start()
