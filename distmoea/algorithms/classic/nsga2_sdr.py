import numpy as np

from distmoea.algorithms.operators.directions import unit_rows
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.variation import breed
from distmoea.core.algorithm import Algorithm
from distmoea.core.population import Pool, Population
from distmoea.kernels import sorting
from distmoea.kernels.arrays import Floats, Ints


class Nsga2Sdr(Algorithm):
    """NSGA-II/SDR: NSGA-II in which the better converged of two at a small angle dominates."""

    Parameters = Genetic
    name = "nsga2-sdr"
    family = "classic"
    citation = "Tian, Cheng, Zhang, Su and Jin, IEEE Trans. Evolutionary Computation 23(2), 2019"
    handles_constraints = False
    depends_on = frozenset({"ratio", "size"})

    def start(self) -> None:
        first = self.evaluate(self.sample(self.size))
        self._ideal, self._nadir = first.F.min(axis=0), first.F.max(axis=0)
        self._select(first)

    def step(self) -> None:
        parents = sorting.tournament_winners(self._front, self._crowding, self.size, self.rng.key())
        self.welcome(self.evaluate(breed(self.population.X, parents, self.space, self.rng)))

    def welcome(self, migrants: Population) -> None:
        self._ideal = np.vstack([self._ideal, migrants.F]).min(axis=0)
        self._nadir = self.population.F[self._front == 1].max(axis=0)
        self._select(self.population + migrants)

    def _select(self, pool: Population | Pool[Population]) -> None:
        Y, ranges = pool.F - self._ideal, self._nadir - self._ideal
        if ranges.min() > 0.05 * ranges.max():
            Y /= ranges
        rows = np.unique(Y.round(6), axis=0, return_index=True)[1]
        if (valid := pool.violation[rows] == 0).any():
            rows = rows[valid]
        front = _strengthened_fronts(Y[rows])
        survivors, crowding = sorting.crowding_survivors(Y[rows], front, self.size)
        self.population = pool.take(rows[survivors])
        self._front, self._crowding = front[survivors], crowding[survivors]


def _strengthened_fronts(Y: Floats) -> Ints:
    units, sums = unit_rows(Y), Y.sum(axis=1)
    # einsum adds in one order for both halves, so mutual neighbours share their angle exactly.
    angles = np.arccos(np.clip(np.einsum("im,jm->ij", units, units), -1, 1))
    np.fill_diagonal(angles, np.pi)
    nearest = np.unique(angles.min(axis=1))
    niche = max(nearest[min((len(Y) - 1) // 2, nearest.size - 1)], 1e-12)
    beats = sums[:, None] * np.maximum(angles / niche, 1) < sums
    front, n_dominators, number = np.zeros(len(Y), np.int64), beats.sum(axis=0), 0
    while (free := (n_dominators == 0) & (front == 0)).any():
        front[free] = number = number + 1
        n_dominators -= beats[free].sum(axis=0)
    return front
