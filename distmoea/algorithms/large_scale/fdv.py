import math

import numpy as np

from distmoea.algorithms.large_scale.lmocso import Lmocso
from distmoea.algorithms.operators.swarm import steer, unit_noise
from distmoea.algorithms.operators.tuning import Mutation
from distmoea.core.parameters import setting
from distmoea.kernels.arrays import Floats


class Fdv(Lmocso):
    """FDV: a competitive swarm whose children are rounded to a coarse grid, then to a finer one.

    As in PlatEMO, the noise of its extra children is in raw units and never negative.
    """

    class Parameters(Mutation):
        fuzzy_share: float = setting(0.8, "of the budget, with rounding", ge=0, le=1)
        acceleration: float = setting(0.4, "the larger, the fewer grids", ge=0.02, le=2)

    params: Parameters
    name = "fdv"
    citation = "Yang, Zou, Yang, Zheng and Liu, IEEE Trans. Evolutionary Computation 27(3), 2023"
    handles_constraints = False

    def _moves(
        self, X: Floats, velocity: Floats, guides: Floats, r1: Floats, r2: Floats
    ) -> tuple[list[Floats], list[Floats]]:
        plain = steer(velocity, r1, X, (r2, guides))
        if self.progress >= self.params.fuzzy_share:
            return [X + plain], [plain]
        positions, velocities = super()._moves(X, unit_noise(X, self.rng), guides, r1, r2)
        return [X + plain, *positions], [plain, *velocities]

    def _finished(self, X: Floats) -> Floats:
        share, rate = self.params.fuzzy_share, self.params.acceleration
        if self.progress > share:
            return X
        n_stages = math.floor(math.sqrt(2 * share / rate))
        ends = [round(rate * i * (n_stages - i / 2), 12) for i in range(1, n_stages + 1)]
        n_cells = 10 ** (1 + sum(self.progress > end for end in ends))
        cell = np.where(self.space.span > 0, self.space.span / n_cells, 1)
        return self.space.clip(
            self.space.lower + cell * np.floor((X - self.space.lower) / cell + 0.5)
        )
