"""Probing one solution a variable at a time, and merging the probes that worked."""

from dataclasses import dataclass

import numpy as np

from distmoea.algorithms.sparse.probe_emt import probes
from distmoea.core.space import Space
from distmoea.core.stream import Stream
from distmoea.kernels.arrays import Bools, Floats, Ints

_FEW, _GROWING = np.array([2, 4, 8]), np.array([1, 3, 9, 27])


@dataclass(frozen=True)
class Probes:
    variables: Ints
    values: Floats
    moves: Ints


class Prober:
    """What is known of each variable, and the moves that follow from it."""

    def __init__(self, space: Space, rng: Stream, *, guided: bool) -> None:
        self._space, self._rng, self._guided = space, rng, guided
        self.rest = np.clip(0.0, space.lower, space.upper)
        self._whole = np.isin(np.arange(space.n_var), space.discrete)
        self._counts = np.zeros((4, space.n_var))  # probed, useful, decided, traded
        self._step, self._phase = np.full(space.n_var, probes.FIRST_STEP), rng.random(space.n_var)
        # For each objective, the best gain seen on switching a variable on, and at what value.
        self._promise, self._promising_value = np.zeros((2, space.n_obj, space.n_var))
        self._movable = (space.span > 0).astype(float)

    def traders(self) -> Ints:
        """The variables that mostly trade one objective for another."""
        _, _, decided, traded = self._counts
        return (2 * traded > decided).nonzero()[0]

    def plan(self, x: Floats, count: int) -> Probes:
        probed, useful, _, _ = self._counts
        weight = self._movable * (useful + 1) / (probed + 2) if self._guided else self._movable
        variables = probes.choose_variables(x, self.rest, weight, count, self._rng.key())
        state = self.rest, self._space.box, self._whole, self._step, self._phase
        return Probes(variables, *probes.plan_probes(variables, x, *state, self._rng.key()))

    def learn(self, made: Probes, outcomes: Ints, entered: Bools, gains: Floats) -> None:
        state = self._counts, self._step, self._promise, self._promising_value
        probes.learn(made.variables, made.values, made.moves, outcomes, entered, gains, *state)

    def switch_some(self, X: Floats) -> None:
        """In place, switch a variable off in half the rows, and a useful one on in half."""
        probed, useful, _, _ = self._counts
        rivals = self._rng.integers(self._space.n_var, size=(len(X), 3))
        chosen = rivals[np.arange(len(X)), ((useful + 1) / (probed + 2))[rivals].argmax(axis=1)]
        state = self.rest, self._space.box, self._whole, self._step, self._phase
        values, _ = probes.plan_probes(chosen, self.rest, *state, self._rng.key())
        probes.switch_some(X, self.rest, chosen, values, self._rng.key())

    def merged_wins(self, x: Floats, made: Probes, outcomes: Ints, totals: Floats) -> list[Floats]:
        """`x` with all, half, a quarter and an eighth of the winning probes, the best first."""
        wins = (outcomes == probes.WIN).nonzero()[0]
        if wins.size < 2:
            return []
        wins = wins[(-totals[wins]).argsort(kind="stable")]
        counts = np.array([count for k in range(4) if (count := wins.size >> k) > 1])
        return [probes.merged_rows(x, made.variables[wins], made.values[wins], counts)]

    def merged_trades(self, x: Floats, made: Probes, outcomes: Ints, gains: Floats) -> list[Floats]:
        """Long steps along the front, one set for each objective."""
        trades, rows = (outcomes == probes.TRADE).nonzero()[0], []
        if len(set(made.variables[trades].tolist())) <= max(3, self._space.n_obj):
            return []
        losses = np.maximum(-gains[trades], 0).sum(axis=1) + 1e-300
        for m, (promise, values) in enumerate(
            zip(self._promise, self._promising_value, strict=True)
        ):
            best = trades[(-gains[trades, m] / losses).argsort(kind="stable")]
            best = best[gains[best, m] > 0]
            rows.append(
                probes.merged_rows(
                    x, made.variables[best], made.values[best], _FEW[best.size >= _FEW]
                )
            )
            unused = ((promise > 0) & (x == self.rest)).nonzero()[0]
            if unused.size:
                jittered = promise[unused] * self._rng.uniform(0.5, 1, unused.size)
                unused = unused[(-jittered).argsort(kind="stable")]
                rows.append(
                    probes.merged_rows(x, unused, values[unused], _GROWING[unused.size >= _GROWING])
                )
                alone = unused[:4]
                bounds = self._space.box[(values[alone] > self.rest[alone]).astype(int), alone]
                rows.append(probes.probed_rows(self.rest, alone, bounds))
        return rows
