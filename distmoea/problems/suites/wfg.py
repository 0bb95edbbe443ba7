"""WFG1-9: any number of objectives, of which number m spans 0 to 2m."""

import math
from itertools import pairwise
from typing import ClassVar

import moocore
import numpy as np

from distmoea.core import limits
from distmoea.core.errors import InputError
from distmoea.core.parameters import setting
from distmoea.kernels.arrays import Floats
from distmoea.problems.suites import fronts, landscapes
from distmoea.problems.suites import wfg_transforms as to
from distmoea.problems.suites.synthetic import Synthetic


class Wfg(Synthetic):
    class Parameters(Synthetic.Parameters):
        n_obj: int = setting(3, "objectives", ge=2, le=limits.OBJECTIVES)
        k: int | None = setting(None, "position variables; n_obj - 1, or a multiple", ge=1)

    params: Parameters
    citation = "Huband, Hingston, Barone and While, IEEE Trans. Evolutionary Computation 10, 2006"
    anchor = to.OPTIMUM
    is_separable: ClassVar[bool] = True

    def _usual_n_var(self, n_obj: int) -> int:
        return self._n_positions() + 10

    def _n_positions(self) -> int:
        k, n_groups = self.params.k, self.params.n_obj - 1
        if k and k % n_groups:
            raise InputError(
                f"{self.name}: k must be a multiple of n_obj - 1 ({n_groups}), not {k}"
            )
        return k or n_groups

    def _widths(self, n_var: int) -> Floats:
        return np.arange(2, 2 * n_var + 1, 2, dtype=float)

    def _objectives(self, X: Floats) -> Floats:
        Y, k = self._transformed(X.copy(), self._tail_start), self._tail_start
        bounds = [*range(0, k + 1, k // (self.n_obj - 1)), Y.shape[1]]
        *positions, distance = (self._reduced(Y, slice(*part)) for part in pairwise(bounds))
        H = self._shape(np.column_stack(positions), distance[:, None])
        return distance[:, None] + self._widths(self.n_obj) * H

    def reference_front(self) -> Floats:
        return self._widths(self.n_obj) * self._unit_front()

    def _transformed(self, Y: Floats, k: int) -> Floats:
        """May overwrite `Y`."""
        Y[:, k:] = to.linear(Y[:, k:])
        return Y

    def _reduced(self, Y: Floats, group: slice) -> Floats:
        return Y[:, group].mean(axis=1) if self.is_separable else to.entangled(Y[:, group])

    def _shape(self, positions: Floats, distance: Floats | float) -> Floats:
        return landscapes.shape(1 - positions, self.n_obj, landscapes.SPHERE)

    def _unit_front(self) -> Floats:
        return fronts.unit_front(self.n_obj, landscapes.SPHERE)


class _Convex(Wfg):
    def _shape(self, positions: Floats, distance: Floats | float) -> Floats:
        H = landscapes.shape(positions, self.n_obj, landscapes.CONVEX)
        H[:, -1] = self._last(positions[:, 0])
        return H

    def _last(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _unit_front(self) -> Floats:
        """PlatEMO's: a point near each ray through a lattice."""
        rays = fronts.unit_front(self.n_obj, landscapes.LINEAR)
        positions, grid = fronts.convex_positions(rays), np.arange(10_001) / 10_000
        slopes = rays[:, -1] / rays[:, -2]
        if self.n_obj > 2:
            slopes *= 1 - np.sin(math.pi / 2 * positions[:, 1])
        rising = 1 - np.cos(math.pi / 2 * grid)
        positions[:, 0] = grid[to.first_of_ten_closest(slopes, rising, self._last(grid))]
        return self._shape(positions, 0)


class Wfg1(_Convex):
    """A mixed front, with a flat region and a strong bias.

    As in PlatEMO, distance variables are rounded to four decimals before the bias.
    """

    def _transformed(self, Y: Floats, k: int) -> Floats:
        Y[:, k:] = np.floor(to.flat(to.linear(Y[:, k:])) * 1e4 + 0.5) / 1e4
        return Y**0.02

    def _reduced(self, Y: Floats, group: slice) -> Floats:
        return np.average(Y[:, group], axis=1, weights=self._widths(self.n_var)[group])

    def _last(self, x: Floats) -> Floats:
        return 1 - x + np.sin(10 * math.pi * x) / (10 * math.pi)


class _Paired(Wfg):
    """Its distance variables interact in pairs."""

    def _build(self) -> None:
        if (n_var := self.params.n_var) and (n_var - self._n_positions()) % 2:
            self.params = self.params.model_copy(update={"n_var": n_var + 1})
            self.notes = [f"n_var - k must be even, so n_var is {n_var + 1}, as in PlatEMO"]
        super()._build()

    def _transformed(self, Y: Floats, k: int) -> Floats:
        first, second = to.linear(Y[:, k::2]), to.linear(Y[:, k + 1 :: 2])
        return np.hstack([Y[:, :k], (first + second + 2 * np.abs(first - second)) / 3])


class Wfg2(_Paired, _Convex):
    """A convex front in pieces; variables interact in pairs."""

    def _last(self, x: Floats) -> Floats:
        return 1 - x * np.cos(5 * math.pi * x) ** 2

    def _unit_front(self) -> Floats:
        points = super()._unit_front()
        return points[moocore.is_nondominated(points, keep_weakly=True)]


class Wfg3(_Paired):
    """A linear front. From three objectives on, the reference is only its part on one line."""

    def _shape(self, positions: Floats, distance: Floats | float) -> Floats:
        positions[:, 1:] = distance * (positions[:, 1:] - 0.5) + 0.5
        return landscapes.shape(positions, self.n_obj, landscapes.LINEAR)

    def _unit_front(self) -> Floats:
        return self._shape(np.linspace(np.zeros(self.n_obj - 1), 1, fronts.SIZE), 0)


class Wfg4(Wfg):
    """Concave front behind many local ones."""

    def _transformed(self, Y: Floats, k: int) -> Floats:
        return to.multimodal(Y, 10)


class Wfg5(Wfg):
    """Concave front; deceptive."""

    def _transformed(self, Y: Floats, k: int) -> Floats:
        return to.deceptive(Y)


class Wfg6(Wfg):
    """Concave front; all distance variables interact."""

    is_separable = False


class Wfg7(Wfg):
    """Concave front; later variables bias the position."""

    def _transformed(self, Y: Floats, k: int) -> Floats:
        Y[:, :k] = to.biased(Y[:, :k], to.earlier_means(Y[:, ::-1])[:, ::-1][:, :k])
        return super()._transformed(Y, k)


class Wfg8(Wfg):
    """Concave front; earlier variables bias each distance variable."""

    def _transformed(self, Y: Floats, k: int) -> Floats:
        Y[:, k:] = to.biased(Y[:, k:], to.earlier_means(Y)[:, k - 1 :])
        return super()._transformed(Y, k)


class Wfg9(Wfg):
    """Concave front; biased, deceptive and multimodal, and the variables interact."""

    is_separable = False

    def _transformed(self, Y: Floats, k: int) -> Floats:
        Y[:, :-1] = to.biased(Y[:, :-1], to.earlier_means(Y[:, ::-1])[:, ::-1])
        return np.hstack([to.deceptive(Y[:, :k]), to.multimodal(Y[:, k:], 95)])
