from functools import partial

import numpy as np

from distmoea.algorithms.operators.rules import by_grid, grid_cells
from distmoea.algorithms.operators.survival import Elite
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.variation import breed
from distmoea.core.algorithm import Algorithm


class Pesa2(Algorithm):
    """PESA-II: the population is a grid archive, and parents come from its emptier cells."""

    Parameters = Genetic
    name = "pesa2"
    family = "classic"
    citation = "Corne, Jerram, Knowles and Oates, GECCO, 2001"

    def start(self) -> None:
        self.population = self.evaluate(self.sample(self.size))

    def step(self) -> None:
        members, cells = self.population, grid_cells(self.population.F)
        sizes = np.bincount(cells)
        a, b = self.rng.integers(sizes.size, size=(2, self.size))
        won = np.where(sizes[a] <= sizes[b], a, b)
        parents = cells.argsort(kind="stable")[
            sizes.cumsum()[won] - 1 - self.rng.integers(sizes[won])
        ]
        children = self.evaluate(breed(members.X, parents, self.space, self.rng))
        self.population = Elite(members + children, self.size, partial(by_grid, self.rng)).members
