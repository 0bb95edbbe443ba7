"""The steps in which the authors' program and their paper differ."""

from typing import Protocol

import numpy as np

from distmoea.algorithms.large_scale.lsmoea_awe import weights as kernels
from distmoea.algorithms.large_scale.lsmoea_awe.encoding import Encoding, Weighted
from distmoea.algorithms.operators.directions import nearest_direction, nsga3_survivors, pbi
from distmoea.core.stream import Stream
from distmoea.kernels import random, sorting, variation
from distmoea.kernels.arrays import Bools, Floats, Ints


class Reading(Protocol):
    def archive(self, members: Weighted, size: int) -> Ints:
        """The members whose points, and their mirror images, become the bases."""

    def deal(self, n_members: int, n_bases: int) -> Ints:
        """A base for each member."""

    def children(self, members: Weighted, count: int) -> tuple[Ints, Floats]:
        """The parent and the weights of each child."""

    def survivors(self, F: Floats, front: Ints, invalid: Bools, count: int) -> Ints: ...

    def tally(self, members: Weighted, parents: Ints, leading: Bools, survived: Bools) -> Bools:
        """Raise the members' counters for their children. Returns who is due for an extension."""


class _Shared:
    def __init__(
        self, encoding: Encoding, units: Floats, rng: Stream, factor: float, patience: int
    ) -> None:
        self._encoding, self._units, self._rng = encoding, units, rng
        self._factor, self._patience = factor, patience


class Program(_Shared):
    """What the authors' MATLAB program does."""

    def archive(self, members: Weighted, size: int) -> Ints:
        return members.fronts().argsort(kind="stable")[:size]

    def deal(self, n_members: int, n_bases: int) -> Ints:
        return np.arange(1, n_members + 1) % n_bases

    def children(self, members: Weighted, count: int) -> tuple[Ints, Floats]:
        first, partners = self._rng.integers(len(members), size=(2, (count + 1) // 2))
        parents = np.concatenate([first, first])
        weights = members.weights.take(parents, axis=0)
        opposite = self._encoding.lined_up(members, first, partners)
        kernels.step_both_ways(
            weights, opposite, self._factor, self._rng.variation.crossover_index, self._rng.key()
        )
        return parents[:count], weights[:count]

    def survivors(self, F: Floats, front: Ints, invalid: Bools, count: int) -> Ints:
        """Sweep the directions again and again, taking from each its best by PBI."""
        direction = nearest_direction(F, self._units)
        order = np.lexsort((pbi(F - F.min(axis=0), self._units[direction]), invalid, direction))
        sweep = np.arange(len(F)) - direction[order].searchsorted(direction[order])
        return order[np.lexsort((sweep, invalid[order]))[:count]]

    def tally(self, members: Weighted, parents: Ints, leading: Bools, survived: Bools) -> Bools:
        """Counts the generations with a child on front 1."""
        due = members.counter >= self._patience
        members.counter[due] = 0
        members.counter[parents[leading]] += 1
        return due


class Paper(_Shared):
    """The nearest working version of the paper's text."""

    _ideal: Floats | float = np.inf

    def archive(self, members: Weighted, size: int) -> Ints:
        return sorting.crowding_survivors(members.F, members.fronts(), size)[0]

    def deal(self, n_members: int, n_bases: int) -> Ints:
        return self._rng.permutation(n_members) % n_bases

    def children(self, members: Weighted, count: int) -> tuple[Ints, Floats]:
        drawn = random.roulette(1 / members.fronts(), 3 * count, self._rng.key())
        parents, *partners = drawn.reshape(3, count)
        p, q = (self._encoding.lined_up(members, parents, rows) for rows in partners)
        weights = np.clip(members.weights[parents] + self._factor * (p - q), 0, 1)
        counts, unit = members.counts[parents], np.repeat([[0.0], [1.0]], p.shape[1], axis=1)
        rates = 1 / counts.sum(axis=1, keepdims=True)
        hit = random.uniform_rows(count, unit[0], unit[1], self._rng.key()) < rates
        variation.mutate_where(
            weights,
            hit & self._encoding.in_use(counts),
            unit,
            self._rng.variation.mutation_index,
            self._rng.key(),
        )
        return parents, weights

    def survivors(self, F: Floats, front: Ints, invalid: Bools, count: int) -> Ints:
        self._ideal = ideal = np.minimum(F.min(axis=0), self._ideal)
        return nsga3_survivors(F, front, count, self._units, ideal, self._rng)

    def tally(self, members: Weighted, parents: Ints, leading: Bools, survived: Bools) -> Bools:
        """Counts the generations in which a parent had no surviving child on front 1."""
        members.counter[np.setdiff1d(parents, parents[leading & survived])] += 1
        due = members.counter >= self._patience
        members.counter[due] = 0
        return due
