import math

import numpy as np

from distmoea.algorithms.operators.directions import unit_rows
from distmoea.algorithms.operators.probing import compact_elite, probe_all, probe_rounds
from distmoea.algorithms.operators.survival import Elite, best_of
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.two_layer import (
    BitStrings,
    TwoLayerAlgorithm,
    breed_values,
    evaluate_layers,
    express,
    flip_one_on_average,
    one_point_crossover,
)
from distmoea.core.parameters import setting
from distmoea.core.space import Space
from distmoea.kernels import rows, sorting
from distmoea.kernels.arrays import Bools, Floats, Ints


class TsSparseEA(TwoLayerAlgorithm):
    """TS-SparseEA: first searches masks by groups of variables, then matches masks with values.

    As in PlatEMO, the first stage uses about half of its share, and its first tournaments go by
    the ranks of other strings.
    """

    class Parameters(Genetic):
        first_stage: float = setting(0.1, "its share of the budget", ge=0, le=1)
        groups: int = setting(50, "of variables with similar scores", ge=1, le=10_000)

    params: Parameters
    name = "ts-sparseea"
    citation = "Jiang, Han, Wang, Ling, Han and Wang, Swarm and Evolutionary Computation 72, 2022"

    def setup_evaluations(self, space: Space, size: int) -> int:
        return probe_rounds(space) * space.n_var + 3 * size

    def start(self) -> None:
        space, size, n_var = self.space, self.size, self.space.n_var
        members = evaluate_layers(self, space.uniform(size, self.rng), self._coins(n_var))
        bases = best_of(members, space.n_obj + 1, distinct=True).values
        bases = bases[:1] if space.kinds == {"binary"} else bases
        probes, fronts = probe_all(self, probe_rounds(space))
        probes = probes.take(np.arange(len(probes) - n_var, len(probes)))
        ranks = fronts.sum(axis=0).argsort(kind="stable").argsort()
        self._group = ranks // math.ceil(n_var / self.params.groups)
        allowance = self.params.first_stage * self.budget - self._evaluator.used
        for base in bases:
            strings = self._search_strings(base, int(max(allowance, 0) / size / len(bases)))
            mask = strings.take(self._group, axis=1)
            matches = members.values[self._similarities(mask, members.values).argmax(axis=1)]
            newcomers = evaluate_layers(self, matches, mask)
            self.elite = compact_elite(self, [probes], whole=(members + newcomers).copy())
            members = self.elite.members

    def offspring(self, count: int) -> tuple[Floats, Bools]:
        members, parents = self.elite.members, self.elite.tournament(count, self.rng)
        mask = self._varied(members.mask, parents)
        values = breed_values(members.values, parents, self.space, self.rng)
        if self.space.kinds == {"binary"}:
            return values, mask
        similarities, matches = self._similarities(mask, values), np.empty(len(mask), np.int64)
        for row in self.rng.permutation(len(mask)):
            matches[row] = similarities[row].argmax()
            similarities[:, matches[row]] = -np.inf
        return values[matches], mask

    def _search_strings(self, base: Floats, generations: int) -> Bools:
        def tried(bits: Bools) -> BitStrings:
            batch = self.evaluate(express(self.space, base[None], bits.take(self._group, axis=1)))
            return BitStrings(batch.X[:, :0], batch.F, batch.violation, bits)

        bits = self._coins(self.params.groups)
        bits[0] = np.arange(self.params.groups) == 0
        first = tried(bits)
        if generations == 0:
            return bits
        elite = Elite(first.take(sorting.lexical_order(first.F)), self.size, distinct=True)
        for _ in range(generations):
            elite.admit(tried(self._varied(bits, elite.tournament(self.size, self.rng))))
            bits = elite.members.bits
            if self._evaluator.exhausted:
                break
        return bits

    def _coins(self, length: int) -> Bools:
        return self.rng.random((self.size, length)) < 0.5

    def _varied(self, bits: Bools, parents: Ints) -> Bools:
        return flip_one_on_average(one_point_crossover(bits, parents, self.rng), self.rng)

    def _similarities(self, mask: Bools, values: Floats) -> Floats:
        """The cosine of each mask with each row of values, times the mask's length."""
        shares = (values - self.space.lower) / np.where(
            self.space.span > 0, self.space.span, np.inf
        )
        return rows.sparse_product(mask, np.ascontiguousarray(unit_rows(shares).T))
