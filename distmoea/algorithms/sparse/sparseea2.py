import numpy as np

from distmoea.algorithms.operators.tuning import Crossover, MutationIndex
from distmoea.algorithms.operators.two_layer import guided_crossover, guided_mutation
from distmoea.algorithms.operators.variation import cross, unbounded
from distmoea.algorithms.sparse.sparseea import SparseEA
from distmoea.core.parameters import setting
from distmoea.kernels import ranks, variation
from distmoea.kernels.arrays import Bools, Floats


class SparseEA2(SparseEA):
    """SparseEA2: SparseEA whose mutation of mask and values falls on one group of similar values.

    As in PlatEMO, masks are not mutated on an all-binary problem.
    """

    class Parameters(MutationIndex, Crossover):
        groups: int = setting(4, "groups of variables, by a child's own values", ge=1)

    params: Parameters
    name = "sparseea2"
    citation = "Zhang, Tian and Zhang, Complex & Intelligent Systems 9, 2023"

    def offspring(self, count: int) -> tuple[Floats, Bools]:
        members, parents = self.elite.members, self.elite.tournament(2 * count, self.rng)
        mask = guided_crossover(members.mask, parents, self.score, self.rng)
        values = cross(members.values, parents, unbounded(self.space.n_var), self.rng)
        group = self._one_group_each(values)
        variation.mutate_together(
            values, group, self.space.box, self.params.mutation_index, self.rng.key()
        )
        if self.space.kinds != {"binary"}:
            guided_mutation(mask, self.score, self.rng, group)
        return values, mask

    def _one_group_each(self, values: Floats) -> Bools:
        n_var, n_groups = self.space.n_var, self.params.groups
        edges = np.append(np.arange(n_groups) * (n_var // n_groups), n_var)
        chosen = self.rng.integers(n_groups, size=len(values))
        return ranks.rank_ranges(values, edges, chosen)
