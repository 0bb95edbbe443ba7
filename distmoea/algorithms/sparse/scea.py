from dataclasses import dataclass

import numpy as np

from distmoea.algorithms.operators.clustering import k_means
from distmoea.algorithms.operators.probing import Compact, blocks, compact_elite, probe_all
from distmoea.algorithms.operators.rules import by_truncation_then_crowding
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.two_layer import (
    TwoLayerAlgorithm,
    breed_values,
    evaluate_layers,
    flip_one_on_average,
    uniform_crossover,
)
from distmoea.core.member import Member
from distmoea.core.population import Pool
from distmoea.core.space import Space
from distmoea.kernels import masks, random, sorting
from distmoea.kernels.arrays import Bools, Floats, Ints

_ROUNDS = 4


class Scea(TwoLayerAlgorithm):
    """SCEA: pushes the children of dominated solutions towards the usual sparsity of front 1.

    As in PlatEMO, the children of front 1 take their masks and their values from unrelated pairs.
    """

    Parameters = Genetic
    name = "scea"
    citation = "Zhang, Wu, Tian and Zhang, Engineering Applications of AI 133, 2024"

    def setup_evaluations(self, space: Space, size: int) -> int:
        return (_ROUNDS + 1) * space.n_var + size

    def start(self) -> None:
        probes, fronts = probe_all(self, _ROUNDS)
        self.score = fronts.sum(axis=0)
        self.elite = compact_elite(self, [self._ladder(), probes], by_truncation_then_crowding)
        counts = np.full(self.size, int(self._target() + 0.5))
        mask = masks.tournament_masks(counts, self.score, self.rng.key())
        self.elite.admit(evaluate_layers(self, self.space.uniform(self.size, self.rng), mask))

    def offspring(self, count: int) -> tuple[Floats, Bools]:
        members, is_loser = self.elite.members, self.elite.front > 1
        winners = pool = self._ranked(~is_loser)
        target = self._target() if is_loser.any() else 0.0
        is_sparse = np.count_nonzero(members.mask, axis=1) <= target
        losers = {grow: self._ranked(is_loser & (is_sparse == grow)) for grow in (True, False)}
        fewer, more = sorted(losers, key=lambda grow: losers[grow].size)
        if losers[more].size > max(losers[fewer].size, self.size // 3):
            pool = np.append(winners, losers.pop(fewer))
        parents = [self._picked(pool, 2 * pool.size).reshape(2, -1)]
        shuffled = self.rng.permutation(parents[0].ravel())
        made = [flip_one_on_average(uniform_crossover(members.mask, shuffled, self.rng), self.rng)]
        for grow, rows in losers.items():
            if rows.size:
                pairs = np.array([self._picked(winners, rows.size), self._picked(rows, rows.size)])
                crossed = uniform_crossover(members.mask, pairs.ravel(), self.rng)
                parents.append(pairs)
                made.append(self._towards(target, crossed, grow))
        values = breed_values(members.values, np.hstack(parents).ravel(), self.space, self.rng)
        return values, np.vstack(made)

    def _ladder(self) -> "_Rungs":
        """Solution i has the i variables of lowest score on."""
        self._ranks, n_var = self.score.argsort(kind="stable").argsort(), self.space.n_var
        self._ladder_key, parts = self.rng.key() >> 1, []
        for block in blocks(n_var, n_var):
            batch = evaluate_layers(self, *_rungs(self, block))
            parts.append(_Rungs(block[:, None].astype(float), batch.F, batch.violation))
        return Pool(tuple(parts)).copy()

    def _ranked(self, chosen: Bools) -> Ints:
        rows = np.flatnonzero(chosen)
        F, violation = self.elite.members.F[rows], self.elite.members.violation[rows]
        if rows.size < 2:
            return rows
        front = sorting.front_numbers(F, violation, False)
        return rows[
            np.lexsort((-sorting.crowding_distances(F, front, np.arange(rows.size)), front))
        ]

    def _picked(self, ranked: Ints, count: int) -> Ints:
        return ranked[self.rng.integers(ranked.size, size=(2, count)).min(axis=0)]

    def _target(self) -> float:
        """The median centre of nearly as many clusters as front 1 has counts of ones."""
        counts = np.count_nonzero(self.elite.members.mask[self.elite.leaders()], axis=1)
        levels, copies = np.unique(counts, return_counts=True)
        k = max(counts.size - 1 - levels.size % 2, 1)
        if k < levels.size:
            return float(np.median(k_means(counts[:, None].astype(float), k, self.rng)[1]))
        # Every count is then a centre, and so are its copies in the order of k-means' seeding.
        order, squares = [], np.ones(levels.size)
        for _ in levels:
            order.append(random.roulette(copies * squares, 1, self.rng.key())[0])
            gaps = np.square(levels - levels[order[-1]], dtype=float)
            squares = np.minimum(squares, gaps) if order[1:] else gaps
        spare = np.repeat(levels[order], copies[order] - 1)
        spare = spare[
            (np.cumsum(spare == counts[0]) * (spare == counts[0]) != 1).argsort(kind="stable")
        ]
        return float(np.median(np.append(levels, spare)[:k]))

    def _towards(self, target: float, mask: Bools, grow: bool) -> Bools:
        gaps = (target - np.count_nonzero(mask, axis=1)) * (1 if grow else -1)
        mask[gaps <= 0] = flip_one_on_average(mask[gaps <= 0], self.rng)
        for row in np.flatnonzero(gaps >= 1):
            options = np.flatnonzero(mask[row] != grow)
            first, second = options[self.rng.integers(options.size, size=(2, int(gaps[row])))]
            lead = (self.score[first] - self.score[second]) * (1 if grow else -1)
            mask[row, np.where(lead <= 0, first, second)] = grow
        return mask


@dataclass(eq=False)
class _Rungs(Compact):
    """`X` holds the number of the rung."""

    def layers(self, owner: Member) -> tuple[Floats, Bools]:
        assert isinstance(owner, Scea)
        return _rungs(owner, self.X[:, 0].astype(np.int64))


def _rungs(owner: Scea, numbers: Ints) -> tuple[Floats, Bools]:
    values, (lower, upper) = np.empty((numbers.size, owner.space.n_var)), owner.space.box
    for row, number in enumerate(numbers.tolist()):
        values[row] = random.uniform_rows(1, lower, upper, owner._ladder_key + number)
    return values, owner._ranks <= numbers[:, None]
