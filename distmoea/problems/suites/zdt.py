"""ZDT1-4 and ZDT6: two objectives."""

import math
from typing import ClassVar

import numpy as np

from distmoea.core.parameters import setting
from distmoea.kernels.arrays import Floats
from distmoea.problems.suites import fronts, landscapes
from distmoea.problems.suites.synthetic import Synthetic


class Zdt(Synthetic):
    class Parameters(Synthetic.Parameters):
        n_obj: int = setting(2, "objectives; always 2", ge=2, le=2)

    citation = "Zitzler, Deb and Thiele, Evolutionary Computation 8(2), 2000"
    usual_n_var: ClassVar[int] = 30
    least_f1: ClassVar[float] = 0.0

    def _usual_n_var(self, n_obj: int) -> int:
        return self.usual_n_var

    def _objectives(self, X: Floats) -> Floats:
        F, g = np.empty((len(X), 2)), self._distance(X)
        F[:, 0] = f1 = self._first(X[:, 0])
        F[:, 1] = g * self._shape(f1, f1 / g)
        return F

    def reference_front(self) -> Floats:
        f1 = np.linspace(self.least_f1, 1, fronts.SIZE)
        f2 = self._shape(f1, f1)
        return np.column_stack([f1, f2])[f2 <= np.minimum.accumulate(f2)]

    def _first(self, x: Floats) -> Floats:
        return x

    def _distance(self, X: Floats) -> Floats:
        return 1 + 9 / self._tail_size * landscapes.plain_sum(X, 1)

    def _shape(self, f1: Floats, ratio: Floats) -> Floats:
        return 1 - np.sqrt(ratio)


class Zdt1(Zdt):
    """Convex front."""

    def _objectives(self, X: Floats) -> Floats:
        return landscapes.zdt1(X)


class Zdt2(Zdt):
    """Concave front."""

    def _shape(self, f1: Floats, ratio: Floats) -> Floats:
        return 1 - ratio**2


class Zdt3(Zdt):
    """A front in five pieces."""

    def _shape(self, f1: Floats, ratio: Floats) -> Floats:
        return 1 - np.sqrt(ratio) - ratio * np.sin(10 * math.pi * f1)


class Zdt4(Zdt):
    """Convex front behind many local ones."""

    usual_n_var = 10
    tail_bounds = (-5.0, 5.0)

    def _distance(self, X: Floats) -> Floats:
        return 1 + landscapes.rippled_bowl(X, 1, 0.0, 10.0, 4.0)


class Zdt6(Zdt2):
    """Concave front, unevenly reached."""

    usual_n_var = 10
    least_f1 = 0.280775

    def _first(self, x: Floats) -> Floats:
        return 1 - np.exp(-4 * x) * np.sin(6 * math.pi * x) ** 6

    def _distance(self, X: Floats) -> Floats:
        return 1 + 9 * np.sqrt(np.sqrt(landscapes.plain_sum(X, 1) / self._tail_size))
