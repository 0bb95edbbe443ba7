import itertools
import math
from functools import cache

import numpy as np

from distmoea.algorithms.large_scale.base import LargeScale
from distmoea.algorithms.large_scale.variable_analysis import interaction_probes
from distmoea.algorithms.operators.probing import blocks
from distmoea.algorithms.operators.swarm import overwrite
from distmoea.algorithms.operators.tuning import Mutation
from distmoea.algorithms.operators.variation import differential, distinct_pairs
from distmoea.core.parameters import setting
from distmoea.core.space import Space
from distmoea.kernels.arrays import Bools, Floats, Ints


class MoeaDva(LargeScale):
    """MOEA/DVA: classifies the variables, probes every pair of them, then optimises group by group.

    The probes cost 9 n_var^2 evaluations; a run whose budget is less ends among them. Members take
    their probes and trials together, as one batch, where PlatEMO takes them one after another.
    """

    class Parameters(Mutation):
        samples: int = setting(20, "values of a variable that classify it", ge=2)
        probes: int = setting(6, "probes of each pair of variables", ge=1)

    params: Parameters
    name = "moea-dva"
    citation = "Ma et al., IEEE Trans. Evolutionary Computation 20(2), 2016"
    least_population = 3
    depends_on = frozenset({"ratio"})

    def setup_evaluations(self, space: Space, size: int) -> int:
        n_pairs = math.comb(space.n_var, 2)
        return self.params.samples * space.n_var + size + 3 * self.params.probes * n_pairs

    def start(self) -> None:
        space = self.space
        self._converges = np.concatenate(
            [
                self._classify(block)
                for block in blocks(space.n_var, space.n_var * self.params.samples)
            ]
        )
        spreading, X = np.flatnonzero(~self._converges), space.uniform(self.size, self.rng)
        if 1 <= spreading.size <= 4:
            X[:, spreading] = space.lower[spreading] + space.span[spreading] * _design(
                self.size, spreading.size
            )
        gaps = np.array([np.square(X[:, spreading] - x[spreading]).sum(axis=1) for x in X])
        np.fill_diagonal(gaps, np.inf)
        self._neighbours = gaps.argsort(kind="stable")[:, : max(-(-self.size // 10), 2)]
        self.population = self.evaluate(X)
        self._component, self._turn, self.analysing = np.arange(space.n_var), 0, True

    def step(self) -> None:
        if self.analysing:
            self._probe_pairs()
            return
        groups = np.unique(self._component[self._converges])
        self.finished = groups.size == 0
        if groups.size:
            self._improve(np.flatnonzero(self._component == groups[self._turn % groups.size]))
            self._turn += 1

    def _classify(self, variables: Ints) -> Bools:
        """A convergence variable's samples fall into as many fronts as there are samples."""
        space, count = self.space, self.params.samples
        X, columns = (
            space.uniform(variables.size, self.rng).repeat(count, axis=0),
            variables.repeat(count),
        )
        strata = (np.arange(len(X)) % count + self.rng.random(len(X))) / count
        X[np.arange(len(X)), columns] = space.lower[columns] + strata * space.span[columns]
        F = self.evaluate(X).F.reshape(variables.size, count, -1)
        steps = np.diff(
            np.take_along_axis(F, F.sum(axis=2, keepdims=True).argsort(axis=1), axis=1), axis=1
        )
        return np.all((steps >= 0).all(axis=2) & (steps > 0).any(axis=2), axis=1)

    def _probe_pairs(self) -> None:
        """The next probes, one at each member. Improvements in convergence variables are kept."""
        n_var, members = self.space.n_var, self.population
        ends = np.arange(n_var - 1, -1, -1).cumsum()  # of the pairs that begin with each variable
        total = ends[-1] * self.params.probes
        pairs = np.arange(self._turn, min(self._turn + self.size, total)) // self.params.probes
        first = ends.searchsorted(pairs, "right")
        second, slots = pairs - ends[first] + n_var, self.rng.permutation(self.size)[: pairs.size]
        linked, points = interaction_probes(self, members.take(slots), first, second)
        a, b = self._converges[first], self._converges[second]
        for point, allowed in zip(points, (b, a, a & b), strict=True):
            accepted = np.flatnonzero(allowed & (members.F[slots] >= point.F).all(axis=1))
            members.put(slots[accepted], point, accepted)
        for i, j in zip(first[linked & a & b], second[linked & a & b], strict=True):
            low, high = sorted(self._component[[i, j]])
            self._component[self._component == high] = low
        self.analysing = bool(self._turn + self.size < total)
        self._turn = self._turn + self.size if self.analysing else 0

    def _improve(self, group: Ints) -> None:
        members, rows = self.population, np.arange(self.size)
        near = self._neighbours[
            rows, np.array(distinct_pairs(self.size, self._neighbours.shape[1], self.rng))
        ]
        mates = np.where(
            self.rng.random(self.size) < 0.9, near, distinct_pairs(self.size, self.size, self.rng)
        )
        X, part, box = members.X.copy(), members.X[:, group], self.space.box.take(group, axis=1)
        X[:, group] = differential(
            part, part[mates[0]], part[mates[1]], box, self.rng, rate=0.5 / group.size
        )
        trials = self.evaluate(X)
        overwrite(members, trials, trials.F.sum(axis=1) < members.F.sum(axis=1))


@cache
def _design(size: int, n_columns: int) -> Floats:
    """The good-lattice-point set in the unit cube with the least centred discrepancy."""
    from scipy.stats import qmc

    coprime = [a for a in range(1, size + 1) if math.gcd(a, size) == 1]
    options = [[pow(a, k, size) for k in range(n_columns)] for a in range(1, size + 1)]
    if 0 < math.comb(len(coprime), n_columns) < 10_000:
        options = list(map(list, itertools.combinations(coprime, n_columns)))
    lattices = ((np.arange(1, size + 1)[:, None] * generators - 1) % size for generators in options)
    return min(lattices, key=lambda levels: qmc.discrepancy((levels + 0.5) / size)) / (size - 1)
