"""An evolution strategy for variables that interact."""

import math

import numpy as np

from distmoea.algorithms.sparse.probe_emt.changes import changed
from distmoea.algorithms.sparse.probe_emt.findings import Findings
from distmoea.algorithms.sparse.probe_emt.moves import Move
from distmoea.core.population import Pool
from distmoea.kernels import random, rows
from distmoea.kernels.arrays import Floats, Ints

_MOST_VARIABLES, _STALLED = 128, 1e-4


class Strategy:
    """MA-ES, which learns a covariance without decomposing it (Beyer and Sendhoff 2017)."""

    def __init__(self, mean: Floats, step: float) -> None:
        self.mean, self.step, n = mean, step, mean.size
        self.size = 2 * (4 + int(3 * math.log(n)))
        self._shape, self._path = np.eye(n), np.zeros(n)
        weights = math.log((self.size + 1) / 2) - np.log(np.arange(1, self.size // 2 + 1))
        self._weights = weights / weights.sum()
        self._mass = mass = 1 / np.square(self._weights).sum()
        self._path_rate, self._rank_one = (mass + 2) / (n + mass + 5), 2 / ((n + 1.3) ** 2 + mass)
        self._rank_many = min(1 - self._rank_one, 2 * (mass - 2 + 1 / mass) / ((n + 2) ** 2 + mass))

    def restart(self, mean: Floats, step: float) -> None:
        """Elsewhere, with the shape that it has learnt."""
        self.mean, self.step, self._path = mean, step, 0 * mean
        self._shape /= np.sqrt(np.square(self._shape).sum() / mean.size)

    def ask(self, key: int) -> Floats:
        self._normals = random.normal_rows(self.size, self.mean.size, key)
        self._steps = rows.sparse_product(self._normals, self._shape)
        return self.mean + self.step * self._steps

    def tell(self, order: Ints) -> None:
        best, weights, rate = order[: self._weights.size], self._weights[:, None], self._path_rate
        normals, steps = weights * self._normals[best], self._steps[best]
        self.mean = self.mean + self.step * (weights * steps).sum(axis=0)
        self._path *= 1 - rate
        self._path += math.sqrt(self._mass * rate * (2 - rate)) * normals.sum(axis=0)
        left = np.vstack([self._rank_one * self._path, self._rank_many * normals]).T.copy()
        right = np.vstack([rows.sparse_product(self._path[None], self._shape), steps])
        self._shape *= 1 - (self._rank_one + self._rank_many) / 2
        self._shape += rows.sparse_product(left, right) / 2
        self.step *= math.exp(min(rate / 2 * (np.square(self._path).mean() - 1), 1))


class Adapt(Move):
    """Converges along one direction of the objectives after another, keeping what it has learnt."""

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings)
        self._strategy: Strategy | None = None
        self._variables, self._n_starts, self._is_over = findings.real[:0], 0, True

    def is_ready(self) -> bool:
        found = self.found
        fits = not self._is_over or 1 < found.in_use.size <= _MOST_VARIABLES
        return fits and found.progress > 0.03

    def attempt(self) -> float:
        if self._is_over:
            self._begin()
        found, strategy, variables = self.found, self._strategy, self._variables
        assert strategy is not None
        low, span, batches = self.space.lower[variables], self.space.span[variables], []
        for _ in range(max(found.batch_size // strategy.size, 1)):
            wanted = strategy.ask(self.rng.key())
            shares = wanted.clip(0, 1)
            batches.append(found.evaluate(changed(self._origin, variables, low + shares * span)))
            costs = self._costs(batches[-1].F)
            outside = np.square(wanted - shares).sum(axis=1) / (strategy.step**2 * variables.size)
            strategy.tell(np.lexsort((costs + costs.std() * outside, batches[-1].violation)))
        found.consider(Pool(tuple(batches)).copy())
        first = np.median(self._costs(batches[0].F))
        gain = max(1 - np.median(costs) / first, 0)
        self._is_over = bool(np.ptp(costs) < _STALLED * first or not 1e-12 < strategy.step < 1e3)
        return gain * 0.3**self._n_starts

    def _costs(self, F: Floats) -> Floats:
        """Between a weighted sum, which is smooth, and a maximum, which reaches concave parts."""
        excess = np.maximum(self.found.scaled(F) + 0.1, 0) + 1e-9
        return np.sqrt(np.square(excess * self._weights).sum(axis=1))

    def _begin(self) -> None:
        found, n_obj = self.found, self.space.n_obj
        direction = self.rng.dirichlet(np.ones(n_obj)) if self._n_starts else np.ones(n_obj)
        self._weights, self._origin = 1 / (direction + 0.1), found.leader(direction).X
        variables = found.in_use
        low, span = self.space.lower[variables], self.space.span[variables]
        mean = (self._origin[0, variables] - low) / span
        members = found.archive.take(self.rng.choice(found.archive.slots(), 20)).X[:, variables]
        members = np.ascontiguousarray(members)
        step = float(np.sqrt((members / span).var(axis=0).mean())) or 0.1
        step = min(step * 10 ** (self.rng.random() * (self._n_starts % 2)), 0.3)
        if self._strategy is None or not np.array_equal(variables, self._variables):
            self._strategy, self._variables = Strategy(mean, step), variables
        self._strategy.restart(mean, step)
        self._n_starts, self._is_over = self._n_starts + 1, False
