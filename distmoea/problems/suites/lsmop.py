"""LSMOP1-9: many variables, linked to the first and grouped unevenly. The optima are dense."""

import math
from typing import ClassVar

import numpy as np

from distmoea.core import limits
from distmoea.core.errors import InputError
from distmoea.core.parameters import setting
from distmoea.kernels.arrays import Floats
from distmoea.problems.suites import fronts, landscapes
from distmoea.problems.suites import lsmop_kernels as lsmop
from distmoea.problems.suites.synthetic import Synthetic


class Lsmop(Synthetic):
    class Parameters(Synthetic.Parameters):
        n_obj: int = setting(3, "objectives", ge=2, le=limits.OBJECTIVES)

    citation = "Cheng, Jin, Olhofer and Sendhoff, IEEE Trans. Cybernetics 47(12), 2017"
    tail_bounds = (0.0, 10.0)
    # The landscapes of the odd and the even groups.
    kinds: ClassVar[tuple[int, int]]
    front_shape: ClassVar[int] = landscapes.LINEAR

    def _usual_n_var(self, n_obj: int) -> int:
        return 100 * n_obj

    def _build(self) -> None:
        super()._build()
        chaos = [0.1]
        for _ in range(self.space.n_obj):
            chaos.append(3.8 * chaos[-1] * (1 - chaos[-1]))
        shares = np.array(chaos[1:]) / sum(chaos[1:])
        self._sizes = np.floor(shares * self._tail_size / lsmop.SUBGROUPS).astype(np.int64)
        if self._sizes.min() == 0:
            least = math.ceil(lsmop.SUBGROUPS / shares.min()) + self._tail_start
            raise InputError(
                f"{self.name}: with {self.n_obj} objectives n_var must be at least {least}"
            )
        along = np.arange(self.n_obj, self.n_var + 1) / self.n_var
        linear = self.front_shape == landscapes.LINEAR
        self._slopes = 1 + (along if linear else np.cos(math.pi / 2 * along))

    def _objectives(self, X: Floats) -> Floats:
        G = self._distances(X)
        if self.front_shape == landscapes.SPHERE:
            G[:, :-1] = G[:, :-1] + G[:, 1:]
        return (1 + G) * landscapes.shape(X, self.n_obj, self.front_shape)

    def reference_front(self) -> Floats:
        return fronts.unit_front(self.n_obj, self.front_shape)

    def _distances(self, X: Floats) -> Floats:
        return lsmop.group_distances(X, self._slopes, self._sizes, np.array(self.kinds))


class Lsmop1(Lsmop):
    """Large-scale, linear front; unimodal and separable."""

    kinds = (lsmop.SPHERE, lsmop.SPHERE)


class Lsmop2(Lsmop):
    """Large-scale, linear front; Griewank and maximum-norm groups."""

    kinds = (lsmop.GRIEWANK, lsmop.MAX_ABS)


class Lsmop3(Lsmop):
    """Large-scale, linear front; Rastrigin and Rosenbrock groups."""

    kinds = (lsmop.RASTRIGIN, lsmop.ROSENBROCK)


class Lsmop4(Lsmop):
    """Large-scale, linear front; Ackley and Griewank groups."""

    kinds = (lsmop.ACKLEY, lsmop.GRIEWANK)


class Lsmop5(Lsmop):
    """Large-scale, concave front; unimodal and separable."""

    kinds = (lsmop.SPHERE, lsmop.SPHERE)
    front_shape = landscapes.SPHERE


class Lsmop6(Lsmop5):
    """Large-scale, concave front; Rosenbrock and maximum-norm groups."""

    kinds = (lsmop.ROSENBROCK, lsmop.MAX_ABS)


class Lsmop7(Lsmop5):
    """Large-scale, concave front; Ackley and Rosenbrock groups."""

    kinds = (lsmop.ACKLEY, lsmop.ROSENBROCK)


class Lsmop8(Lsmop5):
    """Large-scale, concave front; Griewank and sphere groups."""

    kinds = (lsmop.GRIEWANK, lsmop.SPHERE)


class Lsmop9(Lsmop5):
    """Large-scale, a front in pieces; sphere and Ackley groups."""

    kinds = (lsmop.SPHERE, lsmop.ACKLEY)

    def _objectives(self, X: Floats) -> Floats:
        return fronts.disconnected(X[:, : self._tail_start], 1 + self._distances(X).sum(axis=1))

    def reference_front(self) -> Floats:
        return fronts.disconnected_front(self.n_obj)
