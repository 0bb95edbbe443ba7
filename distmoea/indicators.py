"""Quality indicators, as PlatEMO defines them.

Each scores the non-dominated rows of `F`, duplicates included, and is NaN where it is undefined.

>>> import distmoea as dm
>>> dm.indicators.igd([[0, 1], [1, 0]], front=[[0, 1], [1, 0], [0.5, 0]])
0.16666666666666666
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from distmoea.core.errors import InputError
from distmoea.core.hypervolume import normalised_volume
from distmoea.core.population import Population
from distmoea.core.problem import Problem
from distmoea.kernels import distances, sorting, tiles
from distmoea.kernels.arrays import Floats

__all__ = ["gd", "hv", "igd", "igd_plus", "nonzero_ratio", "spacing"]


def igd(F: ArrayLike, front: ArrayLike) -> float:
    """The mean distance from a point of `front` to the nearest of `F`. Lower is better."""
    return _distance_indicators(F, front)["igd"]


def igd_plus(F: ArrayLike, front: ArrayLike) -> float:
    """IGD that counts only the objectives in which `F` is worse. Lower is better."""
    return _distance_indicators(F, front)["igd_plus"]


def gd(F: ArrayLike, front: ArrayLike) -> float:
    """The norm of the distances from `F` to `front`, over their number (not their mean)."""
    return _distance_indicators(F, front)["gd"]


def hv(F: ArrayLike, front: ArrayLike) -> float:
    """The share of a box that `F` dominates. Higher is better.

    The box runs from min(0, least of `F`) to 1.1 times the way to the maxima of `front`, which may
    be a single point. Exact up to six objectives, a deterministic estimate beyond.
    """
    points, reference = _checked(F, front)
    return normalised_volume(points, reference.max(axis=0))


def spacing(F: ArrayLike) -> float:
    """The standard deviation of the city-block distances between neighbours. Lower is evener."""
    return _spacing(_nondominated(_matrix("F", F)))


def nonzero_ratio(X: ArrayLike) -> float:
    """The share of the variables in `X` that are not exactly 0."""
    values = np.asarray(X)
    return np.count_nonzero(values != 0) / values.size if values.size else math.nan


class _Gauge:
    """Measures a run's solutions by every indicator that the problem allows."""

    def __init__(self, problem: Problem) -> None:
        front = problem.reference_front()
        self._front = None if front is None else _Front(_matrix("the front", front))
        self._corner = problem.hv_corner if self._front is None else self._front.maxima

    def __call__(self, best: Population, problem: Problem) -> dict[str, float]:
        scores = dict.fromkeys(("igd", "igd_plus", "gd", "hv"), math.nan)
        if self._front is not None:
            scores |= self._front.distances(best.F)
        if self._corner is not None:
            scores["hv"] = normalised_volume(best.F, np.asarray(self._corner))
        scores |= {"spacing": _spacing(best.F), "nonzero_ratio": nonzero_ratio(best.X)}
        # A run is judged by the annotations of its best solution in the last objective.
        annotations = problem.annotations(best.X[best.F[:, -1].argsort(kind="stable")[:1]])
        return scores | {
            name: float([*values, math.nan][0]) for name, values in annotations.items()
        }


class _Front:
    """A reference front, laid out to be measured against many times."""

    def __init__(self, points: Floats) -> None:
        order = tiles.tiled_order(points)
        filled = np.pad(order, (0, -order.size % tiles.TILE), mode="edge")
        self._tiles = points[filled.reshape(-1, tiles.TILE)].transpose(0, 2, 1).copy()
        self._boxes = self._tiles.min(axis=2), self._tiles.max(axis=2)
        self._places, self.maxima = order.argsort(), self._boxes[1].max(axis=0)

    def distances(self, points: Floats) -> dict[str, float]:
        if len(points) == 0:
            return dict.fromkeys(("igd", "igd_plus", "gd"), math.nan)
        to_set, to_front = tiles.nearest_squared(points, self._tiles, *self._boxes)
        plain, worse = (float(np.sqrt(to_set[:, row]).take(self._places).mean()) for row in (0, 1))
        return {"igd": plain, "igd_plus": worse, "gd": math.sqrt(to_front.sum()) / len(points)}


def _distance_indicators(F: ArrayLike, front: ArrayLike) -> dict[str, float]:
    points, reference = _checked(F, front)
    return _Front(reference).distances(points)


def _spacing(points: Floats) -> float:
    return float(distances.nearest_city_block(points).std(ddof=1)) if len(points) > 1 else math.nan


def _checked(F: ArrayLike, front: ArrayLike) -> tuple[Floats, Floats]:
    if front is None:
        raise InputError("front is None: this problem's true front is not known; give a reference")
    points, reference = _matrix("F", F), _matrix("front", front)
    if points.shape[1] != reference.shape[1] or len(reference) == 0:
        raise InputError(
            f"F has shape {points.shape} and front {reference.shape}; both need one point a row "
            "and one objective a column"
        )
    return _nondominated(points), reference


def _matrix(name: str, values: ArrayLike) -> Floats:
    matrix = np.array(values, dtype=float, order="C", ndmin=2)
    if matrix.ndim != 2 or matrix.shape[1] == 0:
        raise InputError(f"{name} must have one point a row, not shape {np.shape(values)}")
    if not np.isfinite(matrix).all():
        raise InputError(f"{name} holds NaN or infinite values; remove those rows")
    return matrix


def _nondominated(points: Floats) -> Floats:
    return points[sorting.front_numbers(points, np.zeros(len(points)), False) == 1]
