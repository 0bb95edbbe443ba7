import numpy as np

from distmoea.algorithms.operators.rules import by_truncation
from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.two_layer import (
    TwoLayer,
    balanced_crossover,
    breed_values,
    evaluate_novel,
    thinly_spread_start,
)
from distmoea.algorithms.sparse.pm_moea import mining
from distmoea.kernels import masks, rows
from distmoea.kernels.arrays import Bools


class PmMoea(Elitist[TwoLayer]):
    """PM-MOEA: mines front 1 for the variables that may, and that must, be non-zero."""

    Parameters = Genetic
    name = "pm-moea"
    family = "sparse"
    citation = "Tian, Lu, Zhang, Cheng and Jin, IEEE Trans. Cybernetics 52(7), 2022"
    depends_on = frozenset({"ratio"})

    def start(self) -> None:
        self.elite = Elite(thinly_spread_start(self), self.size, by_truncation)
        self._patterns = [np.zeros((mining.PATTERNS, self.space.n_var), bool) for _ in range(2)]

    def step(self) -> None:
        members, everywhere = self.elite.members, np.ones((1, self.space.n_var), bool)
        parents = self.elite.tournament(self.size + self.size % 2, self.rng)
        upper, lower = (
            patterns[self.rng.integers(len(patterns), size=parents.size // 2)]
            for patterns in self._mine() or (everywhere, ~everywhere)
        )
        mask = balanced_crossover(members.mask, parents, self.rng, upper & ~lower) & upper | lower
        masks.flip_in_balance(mask, everywhere, 1 / self.space.n_var, self.rng.key())
        values = breed_values(members.values, parents, self.space, self.rng)
        self.elite.admit(evaluate_novel(self, values, mask, members.X))

    def _mine(self) -> tuple[Bools, Bools] | None:
        """The upper patterns that hold some lower one, and the lower ones that some upper holds."""
        X, leaders = self.elite.members.X, self.elite.leaders()
        least, greatest = rows.column_ranges(X, leaders)
        is_active = (least != 0) | (greatest != 0)
        active = is_active.nonzero()[0]
        if active.size == 0:
            return None
        supports, found = mining.packed(X, active)[leaders], []
        for side, earlier in enumerate(self._patterns):
            first = mining.packed(earlier, active)
            found.append(mining.mine(first, supports, active.size, side == 0, self.rng.key()))
            self._patterns[side] = mining.unpacked_over(earlier, found[side], active)
        nested = np.asarray(~(found[1] & ~found[0][:, None]).any(axis=2))
        if not nested.any():
            return None
        upper, lower = self._patterns
        return upper[nested.any(axis=1)] & is_active, lower[nested.any(axis=0)] & is_active
