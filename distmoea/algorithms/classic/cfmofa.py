from functools import partial

from distmoea.algorithms.operators.rules import by_grid
from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.core.algorithm import NUMERIC
from distmoea.core.parameters import setting
from distmoea.core.population import Population
from distmoea.kernels import firefly, sorting


class Cfmofa(Elitist[Population]):
    """CFMOFA: fireflies overshoot their dominators, or land near the archive. A reconstruction.

    Its published description is incomplete, and this reading does not give the published values.
    """

    class Parameters(Elitist.Parameters):
        alpha: float = setting(0.2, "the random term, as a share of the range", ge=0)
        decay: float = setting(1.0, "factor a generation on it", gt=0, le=1)
        attraction: float = setting(2.0, "beta0 times the compensation factor", ge=0)
        gamma: float = setting(1.0, "light absorption", ge=0)
        selection: bool = setting(False, "NSGA-II picks the next swarm from the old and the moved")

    params: Parameters
    name = "cfmofa"
    family = "classic"
    citation = "Lv, Zhao, Wang and Fan, Future Generation Computer Systems 91, 2019"
    variable_kinds = NUMERIC
    depends_on = frozenset({"ratio"})

    def start(self) -> None:
        self.swarm = self.evaluate(self.sample(self.size))
        self.elite = Elite(self.swarm, self.size, partial(by_grid, self.rng))
        self._noise = self.params.alpha / 2 * self.space.span

    def step(self) -> None:
        swarm, params, rng = self.swarm.copy(), self.params, self.rng
        best = swarm.X[(swarm.F * rng.random(self.space.n_obj)).sum(axis=1).argmin()].copy()
        flight = params.attraction, params.gamma, self._noise, self.space.box
        for row in range(self.size):
            X = swarm.X[row : row + 1].copy()
            if (dominators := sorting.dominators_of(swarm.F, swarm.violation, row)).size:
                firefly.chase(X[0], swarm.X, dominators, *flight, rng.key())
            else:
                share, elite = rng.random(), self.elite.members.X[rng.integers(len(self.elite))]
                firefly.land(X[0], best, elite, share, rng.random(X.size), *flight[2:])
            moved = self.evaluate(X)
            swarm.X[row], swarm.F[row] = moved.X, moved.F
            swarm.violation[row] = moved.violation[0]
        self.elite.admit(swarm)
        self.swarm = self.swarm.absorbing(swarm) if params.selection else swarm
        self._noise = self._noise * params.decay
