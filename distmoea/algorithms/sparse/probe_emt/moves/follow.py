import math

import numpy as np

from distmoea.algorithms.sparse.probe_emt.changes import blocks, changed, distinct, probed_rows
from distmoea.algorithms.sparse.probe_emt.findings import Findings
from distmoea.algorithms.sparse.probe_emt.moves import Move
from distmoea.core.population import Population
from distmoea.kernels.arrays import Bools, Floats, Ints

# Values tried over a variable's range, and then around the best of them.
_SCAN, _CLOSER = 20, np.array([-0.3, -0.1, 0.1, 0.3])
# Shares of a range: the least distance of another valley, and a step that shows an effect.
_AWAY, _NUDGE = 0.06, 1e-3
_LONGEST, _MOST_LINKS = 16, 3
# Its gains are rare, and no other move can make them.
_CREDIT = 10


class Follow(Move):
    """Moves a variable to another valley even at a loss, then those tied to it, until it pays."""

    least_share = 0.03

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings)
        self._links: dict[int, list[int]] = {}
        self._losses: list[float] = []

    def is_ready(self) -> bool:
        found = self.found
        is_clear = not found.is_noisy and found.base.violation[0] == 0
        return is_clear and found.progress > 0.15 and found.in_use.size > 1

    def attempt(self) -> float:
        found, base, used = self.found, self.found.base, self.found.used
        options = found.in_use[~found.prober.trades(found.in_use)]
        while options.size and found.used - used < found.batch_size:
            self._chain(found.base, int(self.rng.choice(options)))
        n_tied = sum(map(bool, self._links.values()))
        self.least_share = 0.5 if 4 * n_tied > len(self._links) else 0.1 / (len(self._links) + 3)
        return _CREDIT * found.progress_of(base) * (n_tied > 0)

    def _chain(self, base: Population, first: int) -> None:
        before, moved = base, [first]
        point = self._elsewhere(base, moved)[1]
        # A start that loses more than most do is not followed up.
        self._losses = [*self._losses[-20:], self._costs(point, base)[0]]
        while self._losses[-1] <= np.median(self._losses) and len(moved) < _LONGEST:
            if not 0 <= self._costs(point, base)[0] < np.inf:
                break
            if moved[-1] not in self._links:
                self._links[moved[-1]] = self._tied(moved[-1], before, point)
            if not (options := [one for one in self._links[moved[-1]] if one not in moved]):
                break
            before, (variable, point) = point, self._elsewhere(point, options)
            moved.append(variable)
        self.found.consider(point)

    def _elsewhere(self, start: Population, options: list[int]) -> tuple[int, Population]:
        """The best of `options` to take another value, not near its own."""
        x, low, span = start.X, self.space.lower, self.space.span
        variables = np.repeat(options, _SCAN)
        shares = (np.arange(variables.size) % _SCAN + self.rng.random()) / _SCAN
        values = low[variables] + shares * span[variables]
        is_far = np.abs(values - x[0, variables]) > _AWAY * span[variables]
        variables, values = variables[is_far], values[is_far]
        batch = self.found.evaluate(probed_rows(x, variables, values))
        best = self._costs(batch, start).argmin(0, keepdims=True)
        variable, point, width = int(variables[best[0]]), batch.take(best), 1.5 / _SCAN
        same = np.full(_CLOSER.size, variable)
        for _ in range(2):
            values = point.X[0, same] + _CLOSER * width * span[variable]
            X = probed_rows(x, same, values.clip(*self.space.box[:, variable]))
            batch = (point + self.found.evaluate(X)).copy()
            point, width = batch.take(self._costs(batch, start).argmin(0, keepdims=True)), width / 4
        return variable, point

    def _tied(self, variable: int, before: Population, after: Population) -> list[int]:
        """The few variables whose effect has changed."""
        near = self.found.in_reach
        others = self.rng.permutation(near[~self.found.prober.trades(near) & (near != variable)])
        n_groups = math.isqrt(others.size)
        # Groups first, and then the members of those that show a change.
        for groups in (np.array_split(others, max(n_groups, 1)), None):
            groups = groups or list(others[:, None])
            hits = np.flatnonzero(others.size and self._differ(groups, before, after))
            if not 0 < len(hits) <= _MOST_LINKS:
                return []
            others = np.concatenate([groups[hit] for hit in hits])
        return others.tolist()

    def _differ(self, groups: list[Ints], before: Population, after: Population) -> Bools:
        least = 1e-9 + 2 * (self.found.margin / self.found.scale).sum()
        with np.errstate(invalid="ignore"):
            return np.abs(self._effects(groups, before) - self._effects(groups, after)) > least

    def _effects(self, groups: list[Ints], point: Population) -> Floats:
        """Of nudging each group."""
        variables, costs = distinct(*groups), []
        x, nudge = point.X[0, variables], _NUDGE * self.space.span[variables]
        nudged = x + np.where(x + nudge > self.space.upper[variables], -nudge, nudge)
        for block in blocks(len(groups), point.X):
            values = np.tile(x, (block.size, 1))
            for row, number in zip(values, block, strict=True):
                places = variables.searchsorted(groups[number])
                row[places] = nudged[places]
            X = changed(point.X, variables, values)
            costs.append(self._costs(self.found.evaluate(X), point))
        return np.concatenate(costs)

    def _costs(self, batch: Population, start: Population) -> Floats:
        costs = ((batch.F - start.F) / self.found.scale).sum(axis=1)
        return np.where(batch.violation > 0, np.inf, costs)
