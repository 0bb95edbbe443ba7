"""Converging one solution by a model of each variable and a line search."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from distmoea.algorithms.sparse.probe_emt.changes import blocks, changed, probed_rows
from distmoea.algorithms.sparse.probe_emt.findings import Findings
from distmoea.core.population import Population
from distmoea.kernels.arrays import Bools, Floats, Ints

# Radii. Wide probes see through ripples; narrow ones give a gradient.
WIDE, _NARROW = 0.3, 0.03
_LEAST_RADIUS, _PAIRS, _PARTS = 1e-8, 12, 4
# A value this near to off, as a share of its range, is tried as off too.
_DUST = 1e-3
_LENGTHS = np.array([4, 2, 1, 0.5, 0.2, 0.05])
_FINER = np.array([0.7, 0.85, 1.2, 1.5])


@dataclass(eq=False)
class Anchor:
    """A solution that minimises a weighted sum of the objectives over `free` variables.

    `radius` is the distance of each one's probes, as a share of its range.
    """

    point: Population
    free: Ints
    weights: Floats
    radius: Floats
    # The share of its distance from the ideal point that the next sweep is expected to gain.
    promise: float = np.inf
    # The models of its latest sweeps.
    models: list["Model"] = field(default_factory=list)
    n_sweeps: int = 0

    def __post_init__(self) -> None:
        self.move_to(self.point)

    def move_to(self, point: Population) -> None:
        self.point, self.values = point, point.X[0, self.free]


class Model(NamedTuple):
    """A parabola for each variable (columns) and each objective and the violation (rows)."""

    place: Floats
    slopes: Floats
    bends: Floats


def probed(found: Findings, point: Population, variables: Ints, values: Floats) -> Floats:
    """The change of each objective and of the violation, with one variable at its value."""
    changes = []
    for rows in blocks(variables.size, point.X):
        batch = found.evaluate(probed_rows(point.X, variables[rows], values[rows]))
        changes.append(_changes(batch, point))
    stacked = np.vstack(changes)
    return np.where(np.abs(stacked) <= np.append(found.margin, 0), 0, stacked)


def _changes(batch: Population, point: Population) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.column_stack([batch.F - point.F, batch.violation - point.violation])


class Sweep:
    """Probes each free variable on both sides, and moves the anchor as the parabolas suggest."""

    def __init__(self, found: Findings, anchor: Anchor) -> None:
        self._found, self._anchor, point = found, anchor, anchor.point
        self._low, self._span = found.space.lower[anchor.free], found.space.span[anchor.free]
        self._rest = found.prober.rest[anchor.free]
        scale = np.maximum(found.scale, point.F[0] - found.ideal)
        self._weights = np.append(anchor.weights / scale, 0)
        self._distance = 0.1 + np.maximum(point.F[0] - found.ideal, 0) @ self._weights[:-1]
        if 0 < point.violation[0] < np.inf:
            self._weights, self._distance = np.append(0 * scale, 1), point.violation[0]

    def run(self) -> float:
        """Returns the share of the anchor's distance from the ideal point that it gained."""
        anchor, place = self._anchor, self._place()
        offsets = _offsets(place, anchor.radius, self._found.rng.random(place.size))
        changes = self._probe(place, offsets)
        costs = self._costs(changes)
        is_known = np.isfinite(costs[0] + costs[1])
        model = _fitted(place, offsets, np.where(is_known[:, None], changes, 0))
        anchor.models, anchor.n_sweeps = [*anchor.models[-_PAIRS:], model], anchor.n_sweeps + 1
        slope, bend = self._weighted(model.slopes), self._weighted(model.bends)
        best = np.where(costs.min(axis=0) < 0, np.where(costs[0] < costs[1], *offsets), 0)
        # The inverse of the curvature, or what makes the step a few radii long.
        reach = (slope != 0) / np.maximum(bend, np.abs(slope) / (4 * anchor.radius) + 1e-300)
        newton = np.clip(np.where(is_known, -slope * reach, best), -place, 1 - place)
        gained = expected = 0.0
        for part in _parts(changes):
            # On a plateau, such as a maximum's, a variable's own curvature means nothing.
            is_flat = np.mean(costs[:, part] == 0) > 0.05
            other = (
                -slope * np.median(reach[part])
                if is_flat or anchor.radius[part].min() > _NARROW
                else self._quasi_newton(slope, reach * (part & (newton != 0)))
            )
            hope = -float((slope * newton)[part].sum()) / 2
            gain = self._search([step * part for step in (newton, best, other) if step[part].any()])
            is_good = gain > 0.25 * hope
            anchor.radius[part] *= (1 if gain else 0.6) if is_flat else 0.6 if is_good else 0.35
            gained, expected = gained + gain, expected + hope
        anchor.radius[(costs == 0).all(axis=0) & (gained == 0)] *= 2
        anchor.radius.clip(_LEAST_RADIUS, WIDE, out=anchor.radius)
        # A model that came true has left nothing to gain; one that failed gets another chance.
        share, hoped = min(gained / self._distance, 1), min(expected / self._distance, 1)
        is_exact = abs(gained - expected) < 1e-3 * expected
        anchor.promise = 0 if is_exact else max(share, min(0.3 * anchor.promise, hoped))
        return share

    def _place(self) -> Floats:
        return (self._anchor.values - self._low) / self._span

    def _probe(self, place: Floats, offsets: Floats) -> Floats:
        """The changes at both offsets. Close in, the last curvature mostly stands in for one."""
        anchor, is_asked = self._anchor, np.ones(offsets.shape, bool)
        if anchor.n_sweeps % 4:
            is_asked[1] = (anchor.radius > _NARROW) | (self._weighted(anchor.models[-1].bends) <= 0)
        variables = np.broadcast_to(anchor.free, offsets.shape)[is_asked]
        values = (self._low + (place + offsets) * self._span)[is_asked]
        changes = np.empty((*offsets.shape, self._weights.size))
        changes[is_asked] = probed(self._found, anchor.point, variables, values)
        if (rest := ~is_asked[1]).any():
            (near, far), bends = offsets[:, rest, None], anchor.models[-1].bends.T[rest]
            changes[1, rest] = far * (changes[0, rest] / near + bends * (far - near) / 2)
        return changes

    def _weighted(self, rows: Floats) -> Floats:
        return (self._weights[:, None] * rows).sum(axis=0)

    def _costs(self, changes: Floats) -> Floats:
        """Infinite where a constraint is newly violated, or a value is not finite."""
        violation = changes[..., -1]
        is_barred = ~np.isfinite(violation) | ((violation > 0) & (self._weights[-1] == 0))
        return np.where(is_barred, np.inf, (np.nan_to_num(changes) * self._weights).sum(axis=-1))

    def _quasi_newton(self, slope: Floats, reach: Floats) -> Floats:
        """L-BFGS's step in the variables whose `reach`, the first inverse Hessian, is not 0."""
        inside, step, used = reach > 0, -slope, []
        for new, old in pairwise(reversed(self._anchor.models)):
            s, y = (
                (new.place - old.place) * inside,
                self._weighted(new.slopes - old.slopes) * inside,
            )
            if (curvature := _dot(s, y)) > 1e-6 * np.sqrt(_dot(s, s) * _dot(y, y)):
                used.append((s, y, curvature, _dot(s, step) / curvature))
                step = step - used[-1][-1] * y
        step = step * reach * bool(used)
        for s, y, curvature, amount in reversed(used):
            step += (amount - _dot(y, step) / curvature) * s
        return step

    def _search(self, steps: list[Floats]) -> float:
        """Move to the best of several lengths of each step, if it is better. Returns the gain."""
        if not steps:
            return 0.0
        start, place, gain = self._anchor.point, self._place(), 0.0
        tried = (np.array(steps)[:, None] * _LENGTHS[:, None]).reshape(-1, place.size)
        for _ in range(2):
            values = self._low + np.clip(place + tried, 0, 1) * self._span
            # A parabola never lands on zero exactly. These rows stand first, and so win ties.
            tidy = np.where(np.abs(values - self._rest) < _DUST * self._span, self._rest, values)
            differs = (tidy != values).any(axis=1)
            values, tried = np.vstack([tidy[differs], values]), np.vstack([tried[differs], tried])
            batch = self._found.evaluate(changed(start.X, self._anchor.free, values))
            costs = self._costs(_changes(self._found.consider(batch), start))
            if -costs.min() <= gain:
                break
            self._anchor.move_to(batch.take(costs.argmin(0, keepdims=True)))
            gain, tried = -costs.min(), _FINER[:, None] * tried[costs.argmin()]
        return gain


def _dot(a: Floats, b: Floats) -> float:
    """Not BLAS's, whose last bits depend on its threads."""
    return float((a * b).sum())


def _offsets(place: Floats, radius: Floats, anywhere: Floats) -> Floats:
    """One on each side. A variable at a bound is probed beside it, and anywhere in its range."""
    down, up = np.maximum(-radius, -place), np.minimum(radius, 1 - place)
    leap = radius + (1 - 1.05 * radius) * (0.01 + 0.99 * anywhere)
    at_bounds = [down > -radius / 20, up < radius / 20]
    return np.array(
        [np.select(at_bounds, [up, down], down), np.select(at_bounds, [leap, -leap], up)]
    )


def _fitted(place: Floats, offsets: Floats, changes: Floats) -> Model:
    (near, far), (first, second) = offsets, changes.transpose(0, 2, 1) / offsets[:, None]
    return Model(
        place, (first * far - second * near) / (far - near), 2 * (second - first) / (far - near)
    )


def _parts(changes: Floats) -> list[Bools]:
    """Variables that act on the same objectives need the same length of step."""
    acts = (changes != 0).any(axis=0)
    kinds = acts @ (1 << np.arange(acts.shape[1]))
    common, counts = np.unique(kinds[kinds > 0], return_counts=True)
    parts = [kinds == kind for kind in common[(-counts).argsort(kind="stable")[: _PARTS - 1]]]
    rest = (kinds > 0) & ~np.any(parts, axis=0)
    return [*parts, rest] if rest.any() else parts
