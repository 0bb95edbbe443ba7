"""The auxiliary tasks (section 3.2). Each fixes one layer and searches part of the other."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from distmoea.algorithms.operators.survival import Elite
from distmoea.algorithms.operators.two_layer import express
from distmoea.algorithms.operators.variation import cross, halves, mutate
from distmoea.algorithms.sparse.slmo_emt.messages import (
    Knowledge,
    MaskBrief,
    MaskKnowledge,
    RealBrief,
    RealKnowledge,
)
from distmoea.algorithms.sparse.slmo_emt.parameters import EmtParameters
from distmoea.core.member import Member
from distmoea.core.population import Population
from distmoea.kernels import masks, random, rows
from distmoea.kernels.arrays import Array, Bools, Floats, Ints


class AuxiliaryTask(Member):
    def __init__(self, params: EmtParameters) -> None:
        self.params = params

    def build(self, brief: Any) -> None:
        """Start afresh from what the main task has found."""
        raise NotImplementedError

    def evolve(self) -> Knowledge:
        """Make one generation, and tell what a transfer needs."""
        raise NotImplementedError

    def _random_parents(self) -> Ints:
        """Each pair gives two children; with an odd size, one child too many."""
        return self.rng.integers(self.size, size=self.size + self.size % 2)

    def _mutation_rate(self, n_searched: int) -> float:
        return 1 / (n_searched if self.params.mask_transfer == "copy" else self.space.n_var)

    def _lowest(self, keys: Floats, count: int) -> Ints:
        # Ties are random: in index order they would give away where SMOP keeps its non-zeros.
        shuffled = self.rng.permutation(keys.size)
        return shuffled[np.argsort(keys[shuffled], kind="stable")[:count]]

    def _assess(self, layer: Array, X: Floats) -> Population:
        """Evaluate `X`, but keep only the searched `layer` in its place."""
        batch = self.evaluate(X)
        return Population(layer, batch.F, batch.violation)


class MaskTask(AuxiliaryTask):
    """Searches the bits that the main task has not decided, for one fixed vector of values."""

    def build(self, brief: MaskBrief) -> None:
        """Algorithm 2."""
        n_var, indecision = self.space.n_var, np.abs(brief.sparsity - 0.5)
        self._values = brief.values[None].copy()
        self._scope: Bools = indecision <= self.params.alpha + 1e-12
        if self._scope.sum() < self.params.d1 * n_var:
            self._scope[self._lowest(indecision, max(int(self.params.d1 * n_var), 1))] = True
        self._columns = np.flatnonzero(self._scope)
        first = masks.bernoulli_masks(self.size, 1 - brief.sparsity, self.rng.key())
        self._elite = Elite(self._evaluate_masks(first), self.size)

    def evolve(self) -> MaskKnowledge:
        members: Array = self._elite.members.X
        (first, second), key = halves(self._random_parents()), self.rng.key()
        elder = masks.cross_at_one_point(members, first, second, self._scope, key)
        younger = masks.cross_at_one_point(members, second, first, self._scope, key)
        children = np.vstack([elder, younger])[: self.size]
        rate = self._mutation_rate(self._columns.size)
        masks.flip_bits(children, self._columns, rate, self.rng.key())
        self._elite.admit(self._evaluate_masks(children))
        return MaskKnowledge(self._values[0], self._scope, members[self._elite.leaders()])

    def _evaluate_masks(self, mask: Bools) -> Population:
        return self._assess(mask, express(self.space, self._values, mask))


@dataclass(eq=False)
class _Reduced(Population):
    """`X` holds the searched values. The others are those of the member's first `ancestor`."""

    ancestor: Ints


class RealTask(AuxiliaryTask):
    """Searches the values under one fixed mask."""

    def build(self, brief: RealBrief) -> None:
        """Algorithm 3."""
        n_var, d2 = self.space.n_var, self.params.d2
        sign = 1 if self.params.shortlist == "least-sparse" else -1
        shortlist = self._lowest(sign * brief.sparsity, int(d2 * n_var))
        self._mask = brief.mask.copy()
        self._mask[self.rng.permutation(shortlist)[: int(d2 * d2 * n_var + 0.5)]] = True
        self._columns = np.flatnonzero(self._mask)
        self._box = self.space.box.take(self._columns, axis=1)
        self._box[:, np.isin(self._columns, self.space.binary)] = 1
        # Only a transfer by ordinary crossover ever looks at the values outside the mask.
        self._shared = np.arange(n_var) if self.params.variant == "KU" else self._columns
        least, greatest = brief.least[self._shared], brief.greatest[self._shared]
        self._ancestors = random.uniform_rows(self.size, least, greatest, self.rng.key())
        first = self._ancestors.compress(self._mask[self._shared], axis=1)
        self._elite = Elite(self._evaluate_values(first, np.arange(self.size)), self.size)

    def evolve(self) -> RealKnowledge:
        members, parents = self._elite.members, self._random_parents()
        children = cross(members.X, parents, self._box, self.rng, twins=True)[: self.size]
        mutate(children, self._box, self.rng, self._mutation_rate(max(self._columns.size, 1)))
        self._elite.admit(self._evaluate_values(children, members.ancestor[parents[: self.size]]))
        leaders = self._elite.leaders()
        donors = members.X[leaders]
        if self._shared.size > self._columns.size:
            donors = self._ancestors[members.ancestor[leaders]]
            donors[:, self._columns] = members.X[leaders]
        return RealKnowledge(self._mask, self._shared, donors)

    def _evaluate_values(self, values: Floats, ancestor: Ints) -> _Reduced:
        batch = self._assess(values, rows.scattered_rows(values, self._columns, self.space.n_var))
        return _Reduced(batch.X, batch.F, batch.violation, ancestor)
