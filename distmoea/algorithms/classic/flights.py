"""A swarm as an engine that can fly in any box, which lets WOF run it on weights too."""

from typing import ClassVar

from distmoea.algorithms.operators.rules import by_crowded_front
from distmoea.algorithms.operators.survival import Elite
from distmoea.algorithms.operators.swarm import Evaluate, Swarm
from distmoea.core.algorithm import NUMERIC, Algorithm
from distmoea.core.population import Population
from distmoea.core.stream import Stream
from distmoea.kernels.arrays import Floats


class Flight:
    """Starts from a given swarm. Its outcome is `archive`, a crowding archive."""

    def __init__(self, swarm: Swarm, box: Floats, evaluate: Evaluate, rng: Stream) -> None:
        self.swarm, self._box, self._rng = swarm, box, rng
        self._prepare(evaluate)
        self.archive = Elite(self.swarm, len(self.swarm), by_crowded_front, ordered=True)

    def advance(self, evaluate: Evaluate) -> None:
        raise NotImplementedError

    def _prepare(self, evaluate: Evaluate) -> None:
        raise NotImplementedError


class Flying(Algorithm):
    """An algorithm that is one flight on the problem itself."""

    family = "classic"
    variable_kinds = NUMERIC
    engine: ClassVar[type[Flight]]

    def start(self) -> None:
        first = Swarm.of(self.evaluate(self.sample(self.size)))
        self._flight = self.engine(first, self.space.box, self.evaluate, self.rng)

    def step(self) -> None:
        self._flight.advance(self.evaluate)

    def result(self) -> Population:
        return self._flight.archive.members

    def welcome(self, migrants: Swarm) -> None:
        self._flight.archive.admit(migrants)
