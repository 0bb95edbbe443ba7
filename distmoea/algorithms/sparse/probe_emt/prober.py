"""Probing one solution a variable at a time, and merging the probes that worked."""

from dataclasses import dataclass

import numpy as np

from distmoea.algorithms.sparse.probe_emt import probes
from distmoea.algorithms.sparse.probe_emt.changes import changed, distinct, merged_rows, probed_rows
from distmoea.core.space import Space
from distmoea.core.sparse import Rows, SparseRows
from distmoea.core.stream import Stream
from distmoea.kernels.arrays import Bools, Floats, Ints

_FEW, _GROWING = np.array([2, 4, 8]), np.array([1, 3, 9, 27])
# By usefulness, and by their promise for each objective.
_WATCHED = 32


@dataclass(frozen=True)
class Probes:
    variables: Ints
    values: Floats
    moves: Ints


class Prober:
    """What is known of each variable, and the moves that follow from it."""

    def __init__(self, space: Space, rng: Stream, *, guided: bool, sparse: bool) -> None:
        self._space, self._rng, self._guided, self._is_sparse = space, rng, guided, sparse
        self.rest = np.clip(0.0, space.lower, space.upper)
        self._counts = np.zeros((4, space.n_var))  # probed, useful, decided, traded
        self._step, self._phase = np.full(space.n_var, probes.FIRST_STEP), rng.random(space.n_var)
        # For each objective, the best gain seen on switching a variable on, and at what value.
        self._promise, self._promising_value = np.zeros((2, space.n_obj, space.n_var))
        # No work with sparse rows may grow with the number of variables. So only the most useful
        # are watched all the time, and the others get their probes in turn.
        self._watched = np.arange(0 if sparse else space.n_var)
        self._turn = int(rng.integers(space.n_var)) if sparse else 0

    def in_view(self, X: Rows, *others: Ints) -> Ints:
        """The variables that are watched, or are not zero in `X`, or are among `others`."""
        if not isinstance(X, SparseRows):
            return self._watched
        return distinct(self._watched, X.columns, *others)

    def on(self, base: Rows) -> Ints:
        if isinstance(base, SparseRows):
            return base.columns[base.values != self.rest[base.columns]]
        return (base[0] != self.rest).nonzero()[0]

    def trades(self, variables: Ints) -> Bools:
        """Whether they mostly trade one objective for another."""
        return 2 * self._counts[3][variables] > self._counts[2][variables]

    def traders(self, X: Rows) -> Ints:
        seen = self.in_view(X)
        return seen[self.trades(seen)]

    def plan(self, base: Rows, count: int) -> Probes:
        seen = self.in_view(base, self._next_in_turn(base, count))
        weight = np.sign(self._space.span[seen]) * (self._usefulness(seen) if self._guided else 1)
        x, key = base[0, seen], self._rng.key()
        chosen = probes.choose_variables(x, self.rest[seen], weight, count, key)
        return self._planned(seen[chosen], x[chosen])

    def plan_newcomers(self, count: int) -> Probes:
        """Variables to switch on, the useful more often."""
        rivals = self._rng.integers(self._space.n_var, size=(count, 3))
        chosen = rivals[np.arange(count), self._usefulness(rivals).argmax(axis=1)]
        return self._planned(chosen, self.rest[chosen])

    def learn(self, made: Probes, outcomes: Ints, entered: Bools, gains: Floats) -> None:
        state = self._counts, self._step, self._promise, self._promising_value
        probes.learn(made.variables, made.values, made.moves, outcomes, entered, gains, *state)
        if self._is_sparse:
            seen = distinct(self._watched, made.variables[outcomes >= probes.TRADE])
            scores = np.vstack([self._usefulness(seen), self._promise[:, seen]])
            best = (-scores).argsort(axis=1, kind="stable")[:, :_WATCHED]
            self._watched = distinct(seen[best.ravel()])

    def _usefulness(self, variables: Ints) -> Floats:
        return (self._counts[1][variables] + 1) / (self._counts[0][variables] + 2)

    def _next_in_turn(self, base: Rows, count: int) -> Ints:
        """About as many as there are probes for variables that are off."""
        n_next = max(count - 2 * base.values.size, count // 2) if type(base) is SparseRows else 0
        self._turn += n_next
        return np.arange(self._turn - n_next, self._turn) % self._space.n_var

    def _planned(self, variables: Ints, now: Floats) -> Probes:
        state = self.rest, self._space.box, self._space.is_whole, self._step, self._phase
        return Probes(variables, *probes.plan_probes(variables, now, *state, self._rng.key()))

    def merged_wins(self, x: Rows, made: Probes, outcomes: Ints, totals: Floats) -> list[Rows]:
        """`x` with all, half, a quarter and an eighth of the winning probes, the best first."""
        wins = (outcomes == probes.WIN).nonzero()[0]
        if wins.size < 2:
            return []
        wins = wins[(-totals[wins]).argsort(kind="stable")]
        counts = np.array([count for k in range(4) if (count := wins.size >> k) > 1])
        return [merged_rows(x, made.variables[wins], made.values[wins], counts)]

    def merged_trades(self, x: Rows, made: Probes, outcomes: Ints, gains: Floats) -> list[Rows]:
        """Long steps along the front, one set for each objective."""
        trades, rows = (outcomes == probes.TRADE).nonzero()[0], []
        if len(set(made.variables[trades].tolist())) <= max(3, self._space.n_obj):
            return []
        losses = np.maximum(-gains[trades], 0).sum(axis=1) + 1e-300
        seen = self.in_view(x)
        off = seen[x[0, seen] == self.rest[seen]]
        for m, (promise, values) in enumerate(
            zip(self._promise, self._promising_value, strict=True)
        ):
            best = trades[(-gains[trades, m] / losses).argsort(kind="stable")]
            best = best[gains[best, m] > 0]
            rows.append(
                merged_rows(x, made.variables[best], made.values[best], _FEW[best.size >= _FEW])
            )
            unused = off[promise[off] > 0]
            if unused.size:
                jittered = promise[unused] * self._rng.uniform(0.5, 1, unused.size)
                unused = unused[(-jittered).argsort(kind="stable")]
                rows.append(
                    merged_rows(x, unused, values[unused], _GROWING[unused.size >= _GROWING])
                )
                alone = unused[:4]
                bounds = self._space.box[(values[alone] > self.rest[alone]).astype(int), alone]
                rows.append(probed_rows(changed(x, seen, self.rest[None, seen]), alone, bounds))
        return rows
