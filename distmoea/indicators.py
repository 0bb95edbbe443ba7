"""Quality indicators, as PlatEMO defines them.

Each scores the non-dominated rows of `F`, duplicates included, and is NaN where it is undefined.

>>> import distmoea as dm
>>> dm.indicators.igd([[0, 1], [1, 0]], front=[[0, 1], [1, 0], [0.5, 0]])
0.16666666666666666
"""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from distmoea.core.errors import InputError, RunWarning
from distmoea.core.hypervolume import has_platemos_box, normalised_volume, volume
from distmoea.core.population import Population
from distmoea.core.problem import Problem
from distmoea.core.sparse import SparseRows, is_scipys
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


def hv(
    F: ArrayLike, front: ArrayLike | None = None, *, reference_point: ArrayLike | None = None
) -> float:
    """The hypervolume that `F` dominates. Higher is better. Give `front` or `reference_point`.

    With `reference_point` it is the plain volume up to that point, as in pymoo. With `front` it is
    the share of a box that runs from min(0, least of `front`) to 1.1 times the way to the maxima of
    `front`. For the array that a built-in problem's `reference_front` returns, and for a lone
    point, the box is PlatEMO's: it starts at min(0, least of `F`).

    Exact up to six objectives, a deterministic estimate beyond.

    >>> import distmoea as dm
    >>> dm.indicators.hv([[-3, -1], [-1, -2]], reference_point=[0, 0])
    4.0
    """
    if reference_point is not None:
        point = _matrix("reference_point", reference_point)
        if front is not None or point.shape != (1, _matrix("F", F).shape[1]):
            raise InputError("give reference_point one number an objective, and no front beside it")
        return volume(_checked(F, point)[0], point[0])
    points, reference = _checked(F, front)
    if len(reference) == 1:
        warnings.warn(
            "hv was given one point as the front, and measures the share of a box that reaches a "
            "tenth beyond it; for the volume up to that point, pass it as reference_point=",
            RunWarning,
            stacklevel=2,
        )
    return normalised_volume(
        points, *_box(reference, has_platemos_box(front) or len(reference) == 1)
    )


def spacing(F: ArrayLike) -> float:
    """The standard deviation of the city-block distances between neighbours. Lower is evener."""
    return _spacing(_nondominated(_matrix("F", F)))


def nonzero_ratio(X: ArrayLike) -> float:
    """The share of the variables in `X` that are not exactly 0."""
    if isinstance(X, SparseRows) or is_scipys(X):
        rows = SparseRows.of(X)
        return rows.values.size / math.prod(rows.shape) if len(rows) else math.nan
    values = np.asarray(X)
    return np.count_nonzero(values != 0) / values.size if values.size else math.nan


class _Gauge:
    """Measures a run's solutions by every indicator that the problem allows."""

    def __init__(self, problem: Problem) -> None:
        self._front: _Front | None = None
        self._box: tuple[Floats, Floats | None] | None
        self._box = None if problem.hv_corner is None else (np.asarray(problem.hv_corner), None)
        if problem.scoring_front is not None:
            points = _matrix("the front", problem.scoring_front)
            self._front, self._box = _Front(points), _box(points, problem.built_in)

    def against_front(self, F: Floats) -> dict[str, float]:
        scores = dict.fromkeys(("igd", "igd_plus", "gd", "hv"), math.nan)
        if self._front is not None:
            scores |= self._front.distances(F)
        if self._box is not None:
            scores["hv"] = normalised_volume(F, *self._box)
        return scores

    def __call__(self, best: Population, problem: Problem) -> dict[str, float]:
        scores = self.against_front(best.F)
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
        self._places = order.argsort()

    def distances(self, points: Floats) -> dict[str, float]:
        if len(points) == 0:
            return dict.fromkeys(("igd", "igd_plus", "gd"), math.nan)
        to_set, to_front = tiles.nearest_squared(points, self._tiles, *self._boxes)
        plain, worse = (float(np.sqrt(to_set[:, row]).take(self._places).mean()) for row in (0, 1))
        return {"igd": plain, "igd_plus": worse, "gd": math.sqrt(to_front.sum()) / len(points)}


def _distance_indicators(F: ArrayLike, front: ArrayLike) -> dict[str, float]:
    points, reference = _checked(F, front)
    return _Front(reference).distances(points)


def _box(front: Floats, platemos: bool) -> tuple[Floats, Floats | None]:
    return front.max(axis=0), None if platemos else front.min(axis=0)


def _spacing(points: Floats) -> float:
    return float(distances.nearest_city_block(points).std(ddof=1)) if len(points) > 1 else math.nan


def _checked(F: ArrayLike, front: ArrayLike | None) -> tuple[Floats, Floats]:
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
