from distmoea.algorithms.operators.probing import probe_all, probe_rounds, scored_start
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.two_layer import (
    TwoLayerAlgorithm,
    breed_values,
    guided_crossover,
    guided_mutation,
)
from distmoea.core.space import Space
from distmoea.kernels.arrays import Bools, Floats


class SparseEA(TwoLayerAlgorithm):
    """SparseEA: scores each variable alone, then changes masks a bit at a time by those scores."""

    Parameters = Genetic
    name = "sparseea"
    citation = "Tian, Zhang, Wang and Jin, IEEE Trans. Evolutionary Computation 24(2), 2020"

    def setup_evaluations(self, space: Space, size: int) -> int:
        return probe_rounds(space) * space.n_var + size

    def start(self) -> None:
        probes, fronts = probe_all(self, probe_rounds(self.space))
        self.score: Floats = fronts.sum(axis=0)
        self.elite = scored_start(self, [probes], self.score)

    def offspring(self, count: int) -> tuple[Floats, Bools]:
        members, parents = self.elite.members, self.elite.tournament(2 * count, self.rng)
        mask = guided_crossover(members.mask, parents, self.score, self.rng)
        mask = guided_mutation(mask, self.score, self.rng)
        return breed_values(members.values, parents, self.space, self.rng), mask
