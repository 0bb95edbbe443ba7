"""Anchors along the Pareto set, and the spline through them."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from distmoea.algorithms.sparse.probe_emt.changes import changed
from distmoea.algorithms.sparse.probe_emt.findings import Findings
from distmoea.algorithms.sparse.probe_emt.moves.sweep import WIDE, Anchor, probed
from distmoea.core.blas import one_thread
from distmoea.core.population import Population
from distmoea.core.sparse import stacked
from distmoea.kernels import rows
from distmoea.kernels.arrays import Floats, Ints

# Distances between places.
_FIRST_STRIDE, _STRIDE = 0.03, 0.3
# Anchors closer than the first stride are averaged.
_SMOOTHING = _FIRST_STRIDE**3
# Position variables trade this many times as much as the next variable.
_OUTSTANDING, _MOST_POSITIONS = 6.0, 8


class Chart:
    """Anchors, each at a place in the unit cube.

    Where a few `held` variables set the position on the front, a place is their values. Otherwise
    it gives the weights of the objectives.
    """

    def __init__(self, found: Findings, origin: Population, variables: Ints) -> None:
        self._found, self._origin, self._variables = found, origin.X, variables
        self.held = _position_variables(found, origin, variables)
        self.free = np.setdiff1d(variables, self.held)
        self._low, self._span = found.space.lower[self.held], found.space.span[self.held]
        self._box = found.space.lower[variables], found.space.upper[variables]
        middle = 1 - 1 / np.arange(found.space.n_obj, 1, -1)
        place = (self._origin[0, self.held] - self._low) / self._span if self.held.size else middle
        self.places, self.anchors = np.empty((0, place.size)), list[Anchor]()
        self._add(place, origin, WIDE)

    def extend(self) -> Anchor:
        """A short stride along each axis gives the slopes; later ones go towards the widest gap."""
        n_anchors, n_axes = self.places.shape
        if n_anchors <= n_axes:
            place = self.places[0].copy()
            place[n_anchors - 1] += _FIRST_STRIDE * (1 if place[n_anchors - 1] < 0.9 else -1)
            nearest, stride = 0, _FIRST_STRIDE
        else:
            options = self.anywhere(64)
            gaps = _distances(options, self.places)
            widest = gaps.min(axis=1).argmax()
            nearest, gap = int(gaps[widest].argmin()), gaps[widest].min()
            stride = min(gap, _STRIDE, 3 * np.ptp(self.places, axis=0).max())
            start = self.places[nearest]
            place = start + (options[widest] - start) * stride / max(gap, 1e-9)
        # The last anchor's correction tells how far off this one may be.
        span = self._found.space.span[self.free]
        moved = (self.anchors[-1].values - self._guess) / span
        correction = math.sqrt(np.square(moved).mean()) if n_anchors > n_axes else stride / 2
        radius = min(max(correction, stride / 8), WIDE)
        choices = [None, np.array([nearest]), *(self.some() for _ in range(min(n_anchors - 1, 6)))]
        X = stacked([self.predicted(place[None], trusted) for trusted in choices])
        tried = self._found.consider(self._found.evaluate(X))
        costs = (self._found.scaled(tried.F) * self._weights(place)).sum(axis=1)
        return self._add(place, tried.take(np.lexsort((costs, tried.violation))[:1]), radius)

    def covers(self, variables: Ints) -> bool:
        """Whether it lacks at most a few of them."""
        return 10 * np.setdiff1d(variables, self._variables).size <= self._variables.size

    def anywhere(self, count: int) -> Floats:
        return self._found.rng.uniform(-0.02, 1.02, (count, self.places.shape[1])).clip(0, 1)

    def predicted(self, places: Floats, trusted: Ints | None = None) -> Any:
        """By a cubic spline through the `trusted` anchors, which goes on straight beyond them."""
        trusted = np.arange(len(self.anchors)) if trusted is None else trusted
        known = np.array([self.anchors[one].values for one in trusted])
        mixtures = _spline_weights(self.places[trusted], places)
        values = known[0] + rows.sparse_product(mixtures[:, 1:].copy(), known[1:] - known[0])
        held = self._low + places[:, : self.held.size] * self._span
        stretches = np.split(values, self.free.searchsorted(self.held), axis=1)
        for k in reversed(range(self.held.size)):  # quicker than numpy.insert, which scatters
            stretches.insert(k + 1, held[:, k : k + 1])
        values = np.hstack(stretches)
        rows.clip_rows(values, *self._box)
        return changed(self._origin, self._variables, values)

    def some(self) -> Ints:
        """Half the time all anchors. One that has settled in another valley spoils a spline."""
        rng, (n_anchors, n_axes) = self._found.rng, self.places.shape
        count = max(n_axes + 1, rng.integers(2 * n_anchors))
        return (rng.permutation if rng.random() < 0.5 else np.arange)(n_anchors)[:count]

    def _weights(self, place: Floats) -> Floats:
        n_obj = self._found.space.n_obj
        if self.held.size:
            return np.full(n_obj, 1 / n_obj)
        return np.append(1, place.cumprod()) * np.append(1 - place, 1) + 1e-4

    def _add(self, place: Floats, point: Population, radius: float) -> Anchor:
        anchor = Anchor(point, self.free, self._weights(place), np.full(self.free.size, radius))
        self.places = np.vstack([self.places, place])
        self.anchors.append(anchor)
        self._guess = anchor.values
        return anchor


def _spline_weights(knots: Floats, places: Floats) -> Floats:
    """How much each knot's value counts at each place."""
    inverse = _inverse(knots.tobytes(), len(knots))
    return rows.sparse_product(_terms(places, knots), inverse)[:, : len(knots)]


@lru_cache(64)  # the same few anchors are asked again and again
def _inverse(content: bytes, n_knots: int) -> Floats:
    knots = np.frombuffer(content).reshape(n_knots, -1)
    size = n_knots + knots.shape[1] + 1
    system = np.zeros((size, size))
    system[:n_knots] = _terms(knots, knots) + _SMOOTHING * np.eye(n_knots, size)
    system[n_knots:, :n_knots] = system[:n_knots, n_knots:].T
    with one_thread():
        return np.linalg.pinv(system, 1e-10).astype(float, "C")


def _terms(points: Floats, knots: Floats) -> Floats:
    return np.hstack([_distances(points, knots) ** 3, np.ones((len(points), 1)), points - knots[0]])


def _distances(places: Floats, others: Floats) -> Floats:
    return np.sqrt(np.square(places[:, None] - others).sum(axis=2))


def _position_variables(found: Findings, point: Population, variables: Ints) -> Ints:
    """The few that, at one of their bounds, trade objectives far more than the rest; or none."""
    changes = probed(found, point, np.tile(variables, 2), found.space.box[:, variables].ravel())
    changes = changes[:, :-1] * np.isfinite(changes[:, -1:])
    largest = np.abs(changes).max(axis=0)
    changes /= np.where(largest > 0, largest, 1)
    trades = np.minimum(changes.max(axis=1), -changes.min(axis=1)).reshape(2, -1).max(axis=0)
    most = max(min(variables.size // 4, _MOST_POSITIONS), found.space.n_obj - 1)
    order = (-trades).argsort(kind="stable")[: most + 1]
    sizes = np.maximum(trades[order], 1e-12)
    stands_out = np.flatnonzero(sizes[:-1] > _OUTSTANDING * sizes[1:])
    count = max(stands_out[-1] + 1, found.space.n_obj - 1) if stands_out.size else 0
    return np.sort(variables[order[: min(count, order.size - 1)]])
