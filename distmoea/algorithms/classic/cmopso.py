import numpy as np

from distmoea.algorithms.operators.directions import unit_rows
from distmoea.algorithms.operators.rules import by_scaled_truncation
from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.algorithms.operators.swarm import Swarm, land, unit_noise
from distmoea.algorithms.operators.tuning import Mutation
from distmoea.algorithms.operators.variation import distinct_pairs, mutate
from distmoea.core.algorithm import NUMERIC
from distmoea.core.parameters import setting
from distmoea.kernels import sorting


class Cmopso(Elitist[Swarm]):
    """CMOPSO: each particle follows whichever of two elite ones is at the smaller angle to it."""

    class Parameters(Mutation):
        leaders: int = setting(10, "particles that may lead", ge=2)

    params: Parameters
    name = "cmopso"
    family = "classic"
    citation = "Zhang, Zheng, Cheng, Qiu and Jin, Information Sciences 427, 2018"
    variable_kinds = NUMERIC
    depends_on = frozenset({"ratio", "zero"})

    def start(self) -> None:
        first = Swarm.of(self.evaluate(self.sample(self.size)))
        self.elite = Elite(first, self.size, by_scaled_truncation)

    def step(self) -> None:
        swarm, box = self.elite.members, self.space.box
        best, _ = sorting.crowding_survivors(swarm.F, self.elite.front, self.params.leaders)
        a, b = (best[drawn] for drawn in distinct_pairs(self.size, best.size, self.rng))
        units = unit_rows(swarm.F)
        leaders = np.where((units * (units[a] - units[b])).sum(axis=1) >= 0, a, b)
        velocity = unit_noise(swarm.X, self.rng) * swarm.velocity
        velocity += unit_noise(swarm.X, self.rng) * (swarm.X[leaders] - swarm.X)
        X = mutate(land(swarm.X, velocity, box), box, self.rng)
        self.elite.admit(Swarm.of(self.evaluate(X), velocity))
