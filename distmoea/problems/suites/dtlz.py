"""DTLZ1-7: any number of objectives."""

import math
from typing import ClassVar

import numpy as np

from distmoea.core import limits
from distmoea.core.parameters import setting
from distmoea.kernels.arrays import Floats
from distmoea.problems.suites import fronts, landscapes
from distmoea.problems.suites.synthetic import Synthetic


class Dtlz(Synthetic):
    class Parameters(Synthetic.Parameters):
        n_obj: int = setting(3, "objectives", ge=2, le=limits.OBJECTIVES)

    citation = "Deb, Thiele, Laumanns and Zitzler, Evolutionary Multiobjective Optimization, 2005"
    anchor = 0.5
    usual_tail: ClassVar[int] = 10
    front_shape: ClassVar[int] = landscapes.SPHERE
    radius: ClassVar[float] = 1.0

    def _usual_n_var(self, n_obj: int) -> int:
        return n_obj - 1 + self.usual_tail

    def _objectives(self, X: Floats) -> Floats:
        g = self._distance(X)
        H = landscapes.shape(self._positions(X, g), self.n_obj, self.front_shape)
        return H * (self.radius * (1 + g))[:, None]

    def reference_front(self) -> Floats:
        return self.radius * fronts.unit_front(self.n_obj, self.front_shape)

    def _distance(self, X: Floats) -> Floats:
        return landscapes.rippled_bowl(X, self._tail_start, 0.5, 0.0, 0.0)

    def _positions(self, X: Floats, g: Floats) -> Floats:
        return X


class Dtlz2(Dtlz):
    """Spherical front."""


class Dtlz3(Dtlz):
    """Spherical front behind many local ones."""

    def _distance(self, X: Floats) -> Floats:
        return 100 * landscapes.rippled_bowl(X, self._tail_start, 0.5, 1.0, 20.0)


class Dtlz1(Dtlz3):
    """Linear front behind many local ones."""

    usual_tail = 5
    front_shape = landscapes.LINEAR
    radius = 0.5


class Dtlz4(Dtlz):
    """Spherical front, most of which is hard to reach."""

    def _positions(self, X: Floats, g: Floats) -> Floats:
        return X[:, : self._tail_start] ** 100


class Dtlz5(Dtlz):
    """The front is a curve."""

    def _positions(self, X: Floats, g: Floats) -> Floats:
        positions = (1 + 2 * g[:, None] * X[:, : self._tail_start]) / (2 + 2 * g[:, None])
        positions[:, 0] = X[:, 0]
        return positions

    def reference_front(self) -> Floats:
        t = np.linspace(0, 1, fronts.SIZE)
        along, across = np.array([t, 1 - t]) / np.hypot(t, 1 - t)
        halvings = np.minimum(np.arange(self.n_obj - 1, 0, -1), self.n_obj - 2)
        return np.column_stack([along[:, None] / math.sqrt(2) ** halvings, across])


class Dtlz6(Dtlz5):
    """The front is a curve, and hard to approach."""

    anchor = 0.0

    def _distance(self, X: Floats) -> Floats:
        return landscapes.tenth_root_sum(X, self._tail_start)


class Dtlz7(Dtlz):
    """A front in 2^(n_obj - 1) pieces."""

    anchor = 0.0
    usual_tail = 20

    def _objectives(self, X: Floats) -> Floats:
        g = 1 + 9 / self._tail_size * landscapes.plain_sum(X, self._tail_start)
        return fronts.disconnected(X[:, : self._tail_start], g)

    def reference_front(self) -> Floats:
        return fronts.disconnected_front(self.n_obj)
