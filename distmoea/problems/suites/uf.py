"""UF1-10: the unconstrained problems of the CEC 2009 competition, with curved Pareto sets."""

import math
from typing import ClassVar

import numpy as np

from distmoea.core.errors import InputError
from distmoea.core.parameters import setting
from distmoea.kernels.arrays import Floats
from distmoea.problems.suites import fronts, landscapes
from distmoea.problems.suites.synthetic import Synthetic


class Uf(Synthetic):
    """Each objective is a term of the position plus the distance of its own group of variables."""

    class Parameters(Synthetic.Parameters):
        n_obj: int = setting(2, "objectives; always 2", ge=2, le=2)

    citation = "Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari, technical report CES-487, 2008"
    tail_bounds = (-1.0, 1.0)

    def _usual_n_var(self, n_obj: int) -> int:
        return 30

    def _build(self) -> None:
        super()._build()
        if self._tail_size < self.n_obj:
            raise InputError(f"{self.name}: n_var must be at least {2 * self.n_obj - 1}")
        self._numbers = np.arange(self.n_obj, self.n_var + 1, dtype=float)
        self._phases = self._numbers * math.pi / self.n_var

    def _objectives(self, X: Floats) -> Floats:
        positions, n_obj = X[:, : self._tail_start], self.n_obj
        Y = X[:, self._tail_start :] - self._optimum(positions)
        groups = (slice((m + 1) % n_obj, None, n_obj) for m in range(n_obj))
        distances = [self._distance(Y[:, group], self._numbers[group]) for group in groups]
        return np.column_stack(self._shape(*positions.T)) + 2 * np.column_stack(distances)

    def reference_front(self) -> Floats:
        return np.column_stack(self._shape(np.linspace(0, 1, fronts.SIZE)))

    def _optimum(self, positions: Floats) -> Floats:
        return np.sin(6 * math.pi * positions + self._phases)

    def _distance(self, Y: Floats, numbers: Floats) -> Floats:
        return np.square(Y).mean(axis=1)

    def _shape(self, *positions: Floats) -> list[Floats]:
        return [positions[0], 1 - np.sqrt(positions[0])]


def _griewank(Y: Floats, numbers: Floats) -> Floats:
    ripples = np.cos(20 * math.pi * Y / np.sqrt(numbers)).prod(axis=1)
    return (4 * np.square(Y).sum(axis=1) - 2 * ripples + 2) / numbers.size


def _line(f1: Floats) -> Floats:
    return np.column_stack([f1, 1 - f1])


class Uf1(Uf):
    """Convex front; the Pareto set is a sine curve."""


class Uf2(Uf):
    """Convex front; the Pareto set is a rippled spiral."""

    def _optimum(self, positions: Floats) -> Floats:
        ripple = np.cos(24 * math.pi * positions + 4 * self._phases)
        angles = 6 * math.pi * positions + self._phases + self._numbers % 2 * math.pi / 2
        return (0.3 * positions**2 * ripple + 0.6 * positions) * np.sin(angles)


class Uf3(Uf):
    """Convex front behind many local ones."""

    tail_bounds = (0.0, 1.0)
    anchor = 0.5

    def _optimum(self, positions: Floats) -> Floats:
        return positions ** (0.5 + 1.5 * (self._numbers - 2) / (self.n_var - 2))

    def _distance(self, Y: Floats, numbers: Floats) -> Floats:
        return _griewank(Y, numbers)


class Uf4(Uf):
    """Concave front; far from it, moving further away looks like progress."""

    tail_bounds = (-2.0, 2.0)

    def _distance(self, Y: Floats, numbers: Floats) -> Floats:
        return (np.abs(Y) / (1 + np.exp(2 * np.abs(Y)))).mean(axis=1)

    def _shape(self, *positions: Floats) -> list[Floats]:
        return [positions[0], 1 - positions[0] ** 2]


class Uf5(Uf):
    """A front of 21 points, behind many local ones."""

    def _distance(self, Y: Floats, numbers: Floats) -> Floats:
        return (2 * np.square(Y) - np.cos(4 * math.pi * Y) + 1).mean(axis=1)

    def _shape(self, *positions: Floats) -> list[Floats]:
        bumps = 0.15 * np.abs(np.sin(20 * math.pi * positions[0]))
        return [positions[0] + bumps, 1 - positions[0] + bumps]

    def reference_front(self) -> Floats:
        return _line(np.linspace(0, 1, 21))


class Uf6(Uf):
    """A front of a point and two lines, behind many local ones."""

    def _distance(self, Y: Floats, numbers: Floats) -> Floats:
        return _griewank(Y, numbers)

    def _shape(self, *positions: Floats) -> list[Floats]:
        bumps = np.maximum(0.7 * np.sin(4 * math.pi * positions[0]), 0)
        return [positions[0] + bumps, 1 - positions[0] + bumps]

    def reference_front(self) -> Floats:
        u = np.linspace(0, 1, fronts.SIZE)
        return _line(u[(u == 0) | ((u >= 0.25) & (u <= 0.5)) | (u >= 0.75)])


class Uf7(Uf):
    """Linear front, unevenly reached."""

    def _shape(self, *positions: Floats) -> list[Floats]:
        return [positions[0] ** 0.2, 1 - positions[0] ** 0.2]

    def reference_front(self) -> Floats:
        return _line(np.linspace(0, 1, fronts.SIZE))


class Uf8(Uf):
    """Spherical front in three objectives."""

    class Parameters(Synthetic.Parameters):
        n_obj: int = setting(3, "objectives; always 3", ge=3, le=3)

    tail_bounds: ClassVar[tuple[float, float]] = (-2.0, 2.0)

    def _optimum(self, positions: Floats) -> Floats:
        return 2 * positions[:, 1:] * np.sin(2 * math.pi * positions[:, :1] + self._phases)

    def _shape(self, *positions: Floats) -> list[Floats]:
        return list(landscapes.shape(np.column_stack(positions), 3, landscapes.SPHERE).T)

    def reference_front(self) -> Floats:
        return fronts.unit_front(3, landscapes.SPHERE)


class Uf9(Uf8):
    """A front of two triangles in three objectives."""

    def _shape(self, *positions: Floats) -> list[Floats]:
        x1, x2 = positions
        ridge = np.maximum(1.1 * (1 - 4 * (2 * x1 - 1) ** 2), 0) / 2
        return [(ridge + x1) * x2, (ridge + 1 - x1) * x2, 1 - x2]

    def reference_front(self) -> Floats:
        points = fronts.unit_front(3, landscapes.LINEAR)
        f1, rest = points[:, 0], 1 - points[:, 2]
        return points[(f1 <= rest / 4) | (f1 >= rest * 3 / 4)]


class Uf10(Uf8):
    """Spherical front in three objectives, behind many local ones."""

    def _distance(self, Y: Floats, numbers: Floats) -> Floats:
        return (4 * np.square(Y) - np.cos(8 * math.pi * Y) + 1).mean(axis=1)
