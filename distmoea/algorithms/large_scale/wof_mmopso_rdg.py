import numpy as np

from distmoea.algorithms.classic.mmopso import DecomposedFlight
from distmoea.algorithms.large_scale.wof import Wof
from distmoea.algorithms.operators.variation import rank_groups
from distmoea.kernels import random
from distmoea.kernels.arrays import Floats, Ints

_GROUP_SIZES = np.array([5, 10, 25, 50, 100])


class WofMmopsoRdg(Wof):
    """WOF-MMOPSO-RDG: WOF on MMOPSO with random groups of adapting size. A reconstruction.

    Neither its text nor its code was available. The pool of sizes, the rule for their odds and all
    other settings are guesses, so its results say little about the published method.
    """

    name = "wof-mmopso-rdg"
    citation = "Liu, Liu, Li and Liu, Swarm and Evolutionary Computation 55, 2020"
    engine = DecomposedFlight
    depends_on = frozenset({"ratio", "zero"})

    def start(self) -> None:
        super().start()
        self._scores = np.ones(max(int(np.sum(self.space.n_var >= 2 * _GROUP_SIZES)), 1))

    def _weighting_round(self) -> None:
        self._choice = random.roulette(np.exp(7 * self._scores), 1, self.rng.key())[0]
        before = self.population.F
        super()._weighting_round()
        after = self.population.F[:, None]
        beaten = (after <= before).all(axis=2) & (after < before).any(axis=2)
        self._scores[self._choice] = beaten.any(axis=0).mean()

    def _groups(self, pivot: Floats) -> Ints:
        return rank_groups(
            self.rng.random(pivot.size), max(pivot.size // _GROUP_SIZES[self._choice], 1)
        )
