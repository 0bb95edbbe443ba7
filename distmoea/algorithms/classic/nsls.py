import numpy as np

from distmoea.algorithms.operators.rules import by_farthest_points
from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.core.algorithm import NUMERIC
from distmoea.core.population import Population


class Nsls(Elitist[Population]):
    """NSLS: a local search of every solution along every variable, then farthest-point survival.

    A generation costs 2 population n_var evaluations. All solutions take each variable's turn
    together, as one batch, where PlatEMO finishes one solution before the next.
    """

    name = "nsls"
    family = "classic"
    citation = "Chen, Zeng, Lin and Zhang, IEEE Trans. Evolutionary Computation 19(1), 2015"
    variable_kinds = NUMERIC
    depends_on = frozenset({"ratio"})

    def start(self) -> None:
        self.elite = Elite(self.evaluate(self.sample(self.size)), self.size, by_farthest_points)

    def step(self) -> None:
        working = self.elite.members.copy()
        for variable in range(self.space.n_var):
            if not self._evaluator.exhausted:
                self._search_along(variable, working)
        self.elite.admit(working)

    def _search_along(self, variable: int, working: Population) -> None:
        size, own = self.size, np.tile(np.arange(self.size), 2)
        a, b = working.X[self.rng.integers(size, size=(2, size)), variable]
        steps, origins = self.rng.normal(0.5, 0.1, size) * (a - b), working.take(own)
        origins.X[:, variable] += np.append(steps, -steps)
        trials = self.evaluate(self.space.clip(origins.X))
        outcome = trials.dominates(origins).astype(int) - origins.dominates(trials)
        better = (outcome + self.rng.random(2 * size)).reshape(2, size).argmax(axis=0) * size + own[
            :size
        ]
        accepted = np.flatnonzero(outcome[better] >= 0)
        working.put(accepted, trials, better[accepted])
