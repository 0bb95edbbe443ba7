from dataclasses import dataclass
from typing import Self

import numpy as np

from distmoea.algorithms.operators.probing import compact_elite, fronts_within, scored_solutions
from distmoea.algorithms.operators.rules import by_truncation_then_crowding
from distmoea.algorithms.operators.slices import N_SLICES, evaluated, sliced_round
from distmoea.algorithms.operators.survival import Elite
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.two_layer import (
    TwoLayer,
    breed_values,
    evaluate_layers,
    guided_crossover,
    guided_mutation,
    uniform_crossover,
)
from distmoea.algorithms.operators.variation import cross, mutate
from distmoea.algorithms.sparse.mskea import Mskea
from distmoea.core.parameters import setting
from distmoea.core.population import Pool, Population
from distmoea.core.space import Space
from distmoea.kernels.arrays import Bools, Floats, Ints

_MAIN, _WIDE, _NARROW = range(3)
_ALL_PROBES_BELOW = 2000
_SOLO_SHARE = 0.05


@dataclass(eq=False)
class _Tasked(TwoLayer):
    task: Ints

    @classmethod
    def of(cls, points: Population, task: Ints | int = _MAIN) -> Self:
        layered = points if isinstance(points, TwoLayer) else TwoLayer.of(points)
        return cls(**vars(layered) | {"task": np.full(len(points), task)})


class SparseEmt(Mskea):
    """SparseEMT: MSKEA, in turns alone and with two tasks on the variables that probed well.

    As in PlatEMO, the probes are evaluated twice, and what MSKEA learns alone is forgotten.
    """

    class Parameters(Genetic):
        transfer_evaluations: int = setting(100, "in each phase of transfer", ge=1)

    params: Parameters
    name = "sparse-emt"
    citation = (
        "Jiang, Fang, Wang, Tong, Liu, Su and Han, IEEE Trans. Evolutionary Computation, 2025"
    )
    least_population = 4

    def setup_evaluations(self, space: Space, size: int) -> int:
        n_probes = (1 if space.kinds == {"binary"} else N_SLICES) * (space.n_var + 1)
        is_thinned = space.n_var >= _ALL_PROBES_BELOW and space.kinds != {"binary"}
        return n_probes + size + (space.n_var if is_thinned else n_probes)

    def start(self) -> None:
        n_var, is_binary = self.space.n_var, self.space.kinds == {"binary"}
        numbers = range(1 if is_binary else N_SLICES)
        rounds = tuple(sliced_round(self, number, with_empty=True) for number in numbers)
        fronts = np.array([fronts_within(probes) for probes in rounds], float)
        self.score, passes = fronts[:, 1:].sum(axis=0), fronts[:, 1:] <= fronts[:, :1]
        self._sets = {_WIDE: np.flatnonzero(passes.any(axis=0))}
        if not is_binary:
            self._sets[_NARROW] = np.flatnonzero(passes.all(axis=0))
        described = Pool(rounds).copy().X
        if n_var >= _ALL_PROBES_BELOW and not is_binary:
            described = self.rng.permutation(described)[:n_var]
        solutions, probes = scored_solutions(self, self.score), evaluated(self, described)
        first = compact_elite(self, [probes], by_truncation_then_crowding, whole=solutions)
        self.elite = self._selected(_Tasked.of(first.members))
        self.usage, self._n_leaders, self._is_first_cycle = np.zeros(n_var), 0, True

    def step(self) -> None:
        copies = self._copies()
        if not self._is_first_cycle and np.count_nonzero(self._members.task == _MAIN) < self.size:
            self._search_alone()
        self.elite = self._selected(Pool((*copies, self._members)))
        self._is_first_cycle, ledger = False, self._evaluator
        end = ledger.used + self.params.transfer_evaluations
        while ledger.used < end and ledger.remaining:
            self._transfer()

    @property
    def _members(self) -> _Tasked:
        assert isinstance(self.elite.members, _Tasked)
        return self.elite.members

    def _selected(self, pool: TwoLayer | Pool, size: int | None = None) -> Elite[TwoLayer]:  # type: ignore[type-arg]
        return Elite(pool, size or self.size, by_truncation_then_crowding, distinct=True)

    def _tried(self, values: Floats, mask: Bools, task: Ints | int) -> _Tasked:
        return _Tasked.of(evaluate_layers(self, values, mask), task)

    def _copies(self) -> list[_Tasked]:
        best, copies = self._selected(self._members, self.size // 4).members, []
        for task, variables in self._sets.items():
            mask = best.mask.copy()
            mask[:, variables] |= task == _NARROW
            copies.append(self._tried(best.values.copy(), mask, task))
        return copies

    def _search_alone(self) -> None:
        members, ledger = self._members, self._evaluator
        others = members.take(self.rng.permutation(np.flatnonzero(members.task != _MAIN)))
        joining = self._tried(others.values, others.mask, _MAIN)
        self.elite = self._selected(members.take(members.task == _MAIN) + joining)
        memory, end = (
            (self.score, self.usage, self._n_leaders),
            ledger.used + _SOLO_SHARE * self.budget,
        )
        while ledger.used < end and not ledger.exhausted:
            self.elite.admit(self._tried(*self.offspring(self.size // 2), _MAIN))
        self.score, self.usage, self._n_leaders = memory

    def _transfer(self) -> None:
        members, count, n_var = self._members, self.size // 2, self.space.n_var
        self._learn(self.progress)
        pairs = self.elite.tournament(2 * count, self.rng).reshape(2, count)
        first, second = members.task[pairs]
        tasks = np.where(self.rng.random(count) < 0.5, first, second)
        # As in PlatEMO, where the second parent's task has all variables, the two change places.
        has_all = [task for task, variables in self._sets.items() if variables.size == n_var]
        is_odd = (first == _MAIN) & np.isin(second, has_all)
        operators = np.where(is_odd, _MAIN, tasks)
        values, mask = np.empty((count, n_var)), np.empty((count, n_var), bool)
        for task in np.unique(operators).tolist():
            parents = pairs[:, operators == task]
            made = self._main_children(parents) if task == _MAIN else self._children(task, parents)
            values[operators == task], mask[operators == task] = made
        mask[is_odd & (tasks == _MAIN)] = True
        self.elite.admit(self._tried(values, mask, tasks))

    def _main_children(self, pairs: Ints) -> tuple[Floats, Bools]:
        """MSKEA's, with its coins tossed for each child."""
        members, t, count = self._members, self.progress, pairs.shape[1]
        is_early = np.array([self._is_early(t) for _ in range(count)])
        is_guided = self.rng.random(count) < t
        mask = guided_crossover(members.mask, pairs.ravel(), self.score, self.rng)
        mask[is_guided] = guided_mutation(mask[is_guided], self.score, self.rng)
        mask[~is_guided] = self._mutated_by_spread(mask[~is_guided])
        mask[~is_early] = self._by_usage(pairs[:, ~is_early].ravel())
        return breed_values(members.values, pairs.ravel(), self.space, self.rng), mask

    def _children(self, task: int, pairs: Ints) -> tuple[Floats, Bools]:
        members, variables, rng = self._members, self._sets[task], self.rng
        donors = np.where(rng.random(pairs.shape[1]) < 0.5, *pairs)
        values, mask = members.values[donors], members.mask[donors]
        if variables.size:
            box, part = (
                self.space.box.take(variables, axis=1),
                members.values.take(variables, axis=1),
            )
            values[:, variables] = mutate(cross(part, pairs.ravel(), box, rng), box, rng)
            crossed = uniform_crossover(members.mask.take(variables, axis=1), pairs.ravel(), rng)
            mask[:, variables] = crossed | (task == _NARROW)
        return values, mask
