"""Tracing the Pareto set: a few anchors are converged, and the rest is interpolated."""

import numpy as np

from distmoea.algorithms.sparse.probe_emt.changes import changed, distinct
from distmoea.algorithms.sparse.probe_emt.findings import Findings
from distmoea.algorithms.sparse.probe_emt.moves import Move
from distmoea.algorithms.sparse.probe_emt.moves.chart import Chart
from distmoea.algorithms.sparse.probe_emt.moves.sweep import Anchor, Sweep

_SETTLED, _MOST_ANCHORS = 1e-3, 60
# What an anchor gains, the whole front will gain. That hope fades from sweep to sweep.
_DENSE_CREDIT, _SPARSE_CREDIT, _FADING = 25.0, 5.0, 0.93
# A first anchor that gains less than this in a sweep is judged by how near the front it is.
_RAPID = 0.03


class Trace(Move):
    """Sweeps the anchor that promises most, or adds one if all have settled.

    A `dense` one starts near the middle of the box with all variables; the other, and any new
    start, from the archive with the variables that are on there.
    """

    def __init__(self, findings: Findings, *, dense: bool) -> None:
        super().__init__(findings)
        self.chart: Chart | None = None
        self._is_dense, self._trust = dense, _DENSE_CREDIT if dense else _SPARSE_CREDIT

    def is_ready(self) -> bool:
        found = self.found
        if found.progress < (0.04 if self._is_dense else 0.2):
            return False
        if self._is_dense and found.in_reach.size < found.real.size:
            return False
        # A sweep takes two evaluations a variable, and a start is worth it only with several.
        size = found.in_reach.size
        return size > 1 and (6 if self.chart else 20) * size <= found.remaining

    def attempt(self) -> float:
        chart = self.chart
        if chart and not chart.covers(self.found.in_use):
            chart, self._trust = None, self._trust / 2
        if chart is None and (chart := self._begin()) is None:
            return 0.0
        anchor = max(chart.anchors, key=lambda one: one.promise)
        # However slowly the first converge, there must be enough anchors by three quarters.
        is_due = len(chart.anchors) < (chart.places.shape[1] + 3) * (2 * self.found.progress - 0.5)
        if anchor.promise < _SETTLED or (is_due and self._is_dense):
            anchor = chart.extend()
        gain = Sweep(self.found, anchor).run()
        self.chart = chart if len(chart.anchors) < _MOST_ANCHORS else None
        self.fill(chart, min(self.found.batch_size, chart.free.size // 10 + 4))
        self._trust *= _FADING
        if anchor.promise < _SETTLED:
            del anchor.models[:-1]
        # A new anchor always gains at first, which is worth little if the first fell short.
        number = chart.anchors.index(anchor)
        standing = 1 if number == 0 and gain > _RAPID else self._standing(chart.anchors[0])
        trust = min(self._trust, 1) if self.found.is_noisy else self._trust
        return gain * trust * standing * 0.7**number

    def _standing(self, anchor: Anchor) -> float:
        """1 for an anchor on the front, and near 0 for one far behind it."""
        found = self.found
        Y = found.scaled(found.front)
        lag = (found.scaled(anchor.point.F) - Y).min(axis=1).max()
        return (1 + max(float(lag), 0)) ** -8

    def fill(self, chart: Chart, count: int) -> None:
        X = chart.predicted(chart.anywhere(count), chart.some())
        self.found.consider(self.found.evaluate(X))

    def _begin(self) -> Chart | None:
        found, space = self.found, self.space
        origin = found.leader(np.ones(space.n_obj))
        traders = found.prober.traders(origin.X)
        variables = distinct(found.in_use, traders[found.is_real[traders]])
        if self._is_dense:
            variables = found.real
            shares = self.rng.uniform(0.4, 0.6, (1, variables.size))
            values = space.lower[variables] + shares * space.span[variables]
            origin = found.evaluate(changed(origin.X, variables, values))
        if not variables.size or np.isinf(origin.violation[0]):
            return None
        return Chart(found, origin, variables)


class Fill(Move):
    """Evaluates points between a trace's anchors."""

    spreads, least_share = True, 0.01

    def __init__(self, trace: Trace) -> None:
        super().__init__(trace.found)
        self._trace = trace

    def is_ready(self) -> bool:
        return self._trace.chart is not None

    def attempt(self) -> float:
        assert self._trace.chart is not None
        self._trace.fill(self._trace.chart, self.found.batch_size)
        return 0.0
