import numpy as np

from distmoea.algorithms.operators.swarm import overwrite
from distmoea.algorithms.sparse.sparse_swarm import SparseSwarm
from distmoea.core.parameters import setting
from distmoea.kernels import sorting
from distmoea.kernels.arrays import Floats


class SEcso(SparseSwarm):
    """S-ECSO: three subswarms compete, and a shrinking threshold pulls small values to zero.

    As in PlatEMO it stops after budget / (3 population) iterations, which can leave budget unused.
    """

    class Parameters(SparseSwarm.Parameters):
        threshold: float = setting(0.35, "the first threshold, as a share of the range", ge=0)

    params: Parameters
    name = "s-ecso"
    citation = "Wang, Zhang, Wang and Jin, IEEE Trans. Evolutionary Computation 26(5), 2022"
    _iteration = 0
    depends_on = frozenset({"ratio"})

    def step(self) -> None:
        n_iterations = self.budget / (3 * self.size)
        self._shrink(1 - self._iteration / (n_iterations - 1) if n_iterations > 1 else 1)
        self._compete(self._update_archive(self.swarm))
        self._iteration += 1
        self.finished = self._iteration + 1 > n_iterations

    def _shrink(self, strength: float) -> None:
        X, threshold = self.swarm.X, self.params.threshold * strength * self.space.span
        candidates = self.evaluate(
            self._back_inside(X - np.minimum(np.maximum(X, -threshold), threshold))
        )
        own, theirs = (self.swarm + candidates).fronts().reshape(2, -1)
        overwrite(self.swarm, candidates, theirs <= own)

    def _compete(self, leader: Floats) -> None:
        swarm, k = self.swarm, self.size // 3
        subswarms = np.split(np.arange(self.size), [k, self.size - k - (self.size % 3 > 0)])
        local_leaders = np.empty(self.size, np.int64)
        for rows in subswarms:
            front = sorting.front_numbers(swarm.F[rows], swarm.violation[rows], False)
            local_leaders[rows] = self.rng.choice(rows[front == 1])
        triples = np.column_stack([self.rng.permutation(rows)[:k] for rows in subswarms])
        ranked = np.take_along_axis(triples, swarm.fronts()[triples].argsort(kind="stable"), axis=1)
        winners, (chasers, followers) = ranked[:, 0], self.rng.permuted(ranked[:, 1:], axis=1).T
        self._chase(chasers, winners)
        self._follow(followers, swarm.X[local_leaders[followers]], leader)
        self._fly(ranked[:, 1:].ravel())
