from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.variation import breed
from distmoea.core.population import Population


class Nsga2(Elitist[Population]):
    """NSGA-II: a genetic algorithm that selects by non-dominated front and crowding distance.

    Crossover is PlatEMO's: children are clipped to the bounds, not fitted into them.
    """

    Parameters = Genetic
    name = "nsga2"
    family = "classic"
    citation = "Deb, Pratap, Agarwal and Meyarivan, IEEE Trans. Evolutionary Computation 6(2), 2002"

    def start(self) -> None:
        self.elite = Elite(self.evaluate(self.sample(self.size)), self.size)

    def step(self) -> None:
        parents = self.elite.tournament(self.size, self.rng)
        children = breed(self.elite.members.X, parents, self.space, self.rng)
        with self.space._vouching_for(children):
            self.elite.admit(self.evaluate(children))
