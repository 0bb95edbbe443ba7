import numpy as np

from distmoea.algorithms.large_scale.base import LargeScale
from distmoea.algorithms.operators.directions import Directions, unit_rows
from distmoea.algorithms.operators.tuning import Mutation
from distmoea.algorithms.operators.variation import mutate
from distmoea.core.parameters import setting
from distmoea.core.population import Population
from distmoea.core.space import Space
from distmoea.kernels import sorting
from distmoea.kernels.arrays import Bools, Floats


class Dgea(LargeScale):
    """DGEA: samples children along lines from one non-dominated member to others.

    As in PlatEMO, the children on a line from a member to itself are the upper bounds.
    """

    class Parameters(Mutation):
        directions: int = setting(10, "lines in each generation", ge=1, le=1000)

    params: Parameters
    name = "dgea"
    citation = "He, Cheng and Yazdani, IEEE Trans. Systems, Man, and Cybernetics 52(2), 2022"
    handles_constraints = True
    depends_on = frozenset({"ratio"})

    def setup_evaluations(self, space: Space, size: int) -> int:
        return 2 * len(Directions(size, space.n_obj))

    def start(self) -> None:
        self._directions = Directions(self.size, self.space.n_obj)
        self.population = self._parents = self.evaluate(self.sample(len(self._directions)))
        self._children = self.evaluate(self.sample(len(self._directions)))

    def step(self) -> None:
        is_leader = self._preselect()
        self._children = self.evaluate(self._along_lines(self._parents.X, is_leader))
        self._archive(self._children)

    def welcome(self, migrants: Population) -> None:
        self._children = (self._children + migrants).copy()
        self._archive(migrants)

    def _archive(self, newcomers: Population) -> None:
        pool = self.population + newcomers
        self.population = pool.take(
            self._directions.survivors(pool.F, pool.violation, self.progress)
        )

    def _preselect(self) -> Bools:
        """Choose the parents. Returns which of them are non-dominated."""
        pool = self._parents + self._children
        invalid = np.isinf(pool.violation).astype(float)
        front = sorting.front_numbers(pool.F, invalid, False)
        if np.count_nonzero(front == 1) >= self.params.directions:
            last = sorting.leading_rows(front, len(self._directions))[1]
            kept, rows = front < last, np.flatnonzero(front == last)
        else:
            kept, rows = front == 1, np.flatnonzero(front > 1)
        if rows.size:
            ideal = pool.F.min(axis=0)
            kept[
                rows[self._directions.survivors(pool.F[rows], invalid[rows], self.progress, ideal)]
            ] = True
        self._parents = pool.take(np.flatnonzero(kept))
        return front[kept] == 1

    def _along_lines(self, X: Floats, is_leader: Bools) -> Floats:
        rng, n_lines = self.rng, self.params.directions
        leaders, others = np.flatnonzero(is_leader), np.flatnonzero(~is_leader)
        start = X[rng.choice(leaders)]
        ends = np.append(rng.permutation(others), rng.permutation(leaders))[:n_lines]
        units = unit_rows(X[ends] - start)
        spreads = np.zeros(ends.size)
        if leaders.size > 1:
            spreads = np.einsum("id,ld->il", X[leaders] - start, units).std(axis=0, ddof=1)
        n_each = max(n_lines, len(self._directions) // n_lines)
        steps = (
            rng.normal(size=(ends.size, n_each))
            * spreads[:, None]
            * (1 + (others.size + 1) / len(X))
        )
        children = start + steps[:, :, None] * units[:, None]
        children[~units.any(axis=1)] = self.space.upper
        return mutate(self.space.clip(children.reshape(-1, X.shape[1])), self.space.box, rng)
