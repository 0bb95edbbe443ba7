import numpy as np

from distmoea.algorithms.operators.clustering import k_means
from distmoea.algorithms.operators.swarm import overwrite
from distmoea.algorithms.operators.variation import halves
from distmoea.algorithms.sparse.sparse_swarm import SparseSwarm
from distmoea.core.parameters import setting
from distmoea.kernels import sorting
from distmoea.kernels.arrays import Floats


class StCcpso(SparseSwarm):
    """ST-CCPSO: zeroes the variables with small gradients; particles compete within clusters.

    Gradients are recorded in `gradient_calls`, and are not charged to the budget.
    """

    class Parameters(SparseSwarm.Parameters):
        clusters: int = setting(3, "clusters of particles", ge=1)
        first_threshold: float = setting(0.05, "on a gradient, as a share of the range", ge=0)
        snap: float = setting(0.005, "smaller values become 0", ge=0)

    params: Parameters
    name = "st-ccpso"
    citation = "Wang, Zhang, Wang, Zhang and Jin, Swarm and Evolutionary Computation 71, 2022"
    needs = "gradients"
    depends_on = frozenset({"ratio", "size"})

    def start(self) -> None:
        super().start()
        self.best = self.swarm.copy()
        self._gradient_sums, self._iteration = np.zeros_like(self.velocity), 0

    def step(self) -> None:
        candidates = self.evaluate(self._truncated())
        winner = (candidates + self.swarm + self.best).fronts().reshape(3, -1).argmin(axis=0)
        overwrite(self.swarm, candidates, winner == 0)
        overwrite(self.best, self.swarm, winner < 2)
        self._compete(self._update_archive(self.best))

    def _snapped(self, X: Floats) -> Floats:
        return np.where(abs(X) < self.params.snap, 0, X)

    def _truncated(self) -> Floats:
        """Particles without the variables whose gradient is below the mean of earlier ones."""
        X, objectives = self.swarm.X, self.rng.integers(self.space.n_obj, size=self.size)
        gradients = self._evaluator.gradients(X, objectives)
        threshold = self.params.first_threshold * self.space.span
        if self._iteration:
            threshold = abs(self._gradient_sums) / self._iteration
        self._gradient_sums += gradients
        self._iteration += 1
        return self._back_inside(self._snapped(np.where(abs(gradients) > threshold, X, 0)))

    def _compete(self, leader: Floats) -> None:
        swarm, pairs, front = self.swarm, [], np.empty(self.size, np.int64)
        cluster, _ = k_means(swarm.X, self.params.clusters, self.rng)
        for number in np.unique(cluster):
            rows = self.rng.permutation(np.flatnonzero(cluster == number))
            front[rows] = sorting.front_numbers(swarm.F[rows], swarm.violation[rows], False)
            pairs.append(halves(rows))
        a, b = (np.concatenate(side) for side in zip(*pairs, strict=True))
        rank = front * (self.space.n_var + 1) + (swarm.X != 0).sum(axis=1)
        winners, losers = np.where(rank[a] <= rank[b], [a, b], [b, a])
        self._follow(winners, self.best.X[winners], leader)
        self._chase(losers, winners)
        self._fly(np.append(a, b))
