from functools import partial
from typing import Literal

import numpy as np

from distmoea.algorithms.operators.rules import by_grid, grid_cells
from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.algorithms.operators.swarm import Swarm, land, overwrite, unit_noise
from distmoea.core.algorithm import NUMERIC
from distmoea.core.parameters import setting
from distmoea.kernels import random


class Mopso(Elitist[Swarm]):
    """MOPSO: particles follow leaders from the emptier cells of a grid archive. No mutation."""

    class Parameters(Elitist.Parameters):
        draws: Literal["per-variable", "per-particle"] = setting(
            "per-variable", "of the random coefficients; per-particle fits the HGEMOFA paper better"
        )

    params: Parameters
    name = "mopso"
    family = "classic"
    citation = "Coello Coello and Lechuga, IEEE Congress on Evolutionary Computation, 2002"
    variable_kinds = NUMERIC

    def start(self) -> None:
        self.swarm = Swarm.of(self.evaluate(self.sample(self.size)))
        self.best = self.swarm.copy()
        self.elite = Elite(self.swarm, self.size, partial(by_grid, self.rng))

    def step(self) -> None:
        X, archive = self.swarm.X, self.elite.members
        cells = grid_cells(archive.F)
        # A cell is drawn in inverse proportion to its members, and then one of them.
        leaders = random.roulette(1 / np.bincount(cells)[cells] ** 2, self.size, self.rng.key())
        like = X if self.params.draws == "per-variable" else X[:, :1]
        velocity = 0.4 * self.swarm.velocity + unit_noise(like, self.rng) * (self.best.X - X)
        velocity += unit_noise(like, self.rng) * (archive.X[leaders] - X)
        self.swarm = Swarm.of(self.evaluate(land(X, velocity, self.space.box)), velocity)
        self.elite.admit(self.swarm)
        lucky = ~self.best.dominates(self.swarm) & (self.rng.random(self.size) < 0.5)
        overwrite(self.best, self.swarm, self.swarm.dominates(self.best) | lucky)
