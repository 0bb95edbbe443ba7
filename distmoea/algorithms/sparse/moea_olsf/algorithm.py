import numpy as np

from distmoea.algorithms.operators.rules import by_spea2
from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.two_layer import (
    TwoLayer,
    balanced_crossover,
    breed_values,
    evaluate_novel,
    thinly_spread_start,
)
from distmoea.algorithms.sparse.moea_olsf import learning
from distmoea.core.parameters import setting
from distmoea.kernels import masks
from distmoea.kernels.arrays import Bools, Ints


class MoeaOlsf(Elitist[TwoLayer]):
    """MOEA/OLSF: an online learner confirms non-zero variables, and crossover searches the rest."""

    class Parameters(Genetic):
        learner: bool = setting(True, "off leaves every candidate variable undecided")
        l1: float = setting(0.8, "the learner's L1 threshold (lambda)", ge=0)
        gamma: float = setting(1.0, "the learner's step scale", gt=0)
        mask_crossover: float = setting(0.5, "share of differing bits flipped (p_f)", ge=0, le=1)
        mask_flips: float = setting(1.0, "bits that mutation flips in a child, on average", ge=0)

    params: Parameters
    name = "moea-olsf"
    family = "sparse"
    citation = "Gao, Feng, Yu and Wang, Computer Science 51(3), 2024, doi:10.11896/jsjkx.230100004"
    depends_on = frozenset({"ratio"})

    def start(self) -> None:
        self.elite = Elite(thinly_spread_start(self), self.size, by_spea2)

    def step(self) -> None:
        members, leaders = self.elite.members, self.elite.leaders()
        usage = masks.column_counts(members.mask, leaders)
        candidates = usage > 0  # equation 1
        undecided = candidates & ~self._confirmed(leaders)
        parents = self.elite.tournament(self.size + self.size % 2, self.rng)
        rate = self.params.mask_crossover
        mask = balanced_crossover(members.mask, parents, self.rng, undecided, rate)
        mask &= candidates
        self._mutate_towards(mask, usage.sum() / leaders.size)
        values = breed_values(members.values, parents, self.space, self.rng)
        self.elite.admit(evaluate_novel(self, values, mask, members.X))

    def _confirmed(self, leaders: Ints) -> Bools:
        """Algorithm 2: the variables that a classifier trained on front 1 predicts to be on."""
        if not self.params.learner:
            return np.zeros(self.space.n_var, bool)
        examples = self.rng.permutation(leaders)
        mask, params = self.elite.members.mask, self.params
        return learning.dual_averaging_weights(mask, examples, params.l1, params.gamma) > 0

    def _mutate_towards(self, mask: Bools, n_set: float) -> None:
        """Equation 4: flips that leave `n_set` bits on average, and draw any other count to it."""
        n_var, half = self.space.n_var, self.params.mask_flips / 2
        n_set = min(max(n_set, 0.5), n_var - 0.5)
        odds = (np.full(len(mask), min(half / count, 1.0)) for count in (n_set, n_var - n_set))
        if_set, if_clear = odds
        masks.flip_by_state(mask, np.ones((1, n_var), bool), if_set, if_clear, self.rng.key())
