"""SMOP1-8: only a share `theta` of the tail is non-zero at the optimum."""

import math
from functools import cached_property
from typing import ClassVar

import numpy as np

from distmoea.core.errors import InputError
from distmoea.core.limits import DENSE_PROBES
from distmoea.core.parameters import setting
from distmoea.core.sparse import Rows, SparseRows
from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.smop_terms import OPTIMUM
from distmoea.problems.suites import smop_kernels as smop
from distmoea.problems.suites import smop_slopes, smop_sparse
from distmoea.problems.suites.fronts import unit_front
from distmoea.problems.suites.landscapes import CONVEX, LINEAR, SPHERE, shape
from distmoea.problems.suites.synthetic import Synthetic


class Smop(Synthetic):
    class Parameters(Synthetic.Parameters):
        theta: float = setting(0.1, "share of the tail that is non-zero at the optimum", gt=0, lt=1)

    params: Parameters
    citation = "Tian, Zhang, Wang and Jin, IEEE Trans. Evolutionary Computation 24(2), 2020"
    tail_bounds = (-1.0, 2.0)
    # Optima move from pi / 3 to between 0.5 and 1.7, and zero stays zero.
    anchor, shift_range, shift_floor = OPTIMUM, (0.5, 0.9), 0.0
    front_shape: ClassVar[int]
    _takes_sparse_rows = True

    def _usual_n_var(self, n_obj: int) -> int:
        return 100

    def _build(self) -> None:
        super()._build()
        self._head_size = math.ceil(self.params.theta * self._tail_size)
        if self._head_size >= self._tail_size:
            raise InputError(
                f"{self.name}: no variable is zero at the optimum; raise n_var or lower theta"
            )
        self.revision = 1 + (self.n_var > DENSE_PROBES)  # the last bits of sparse rows differ

    def objectives(self, X: Rows) -> Floats:
        if not isinstance(X, SparseRows):
            return super().objectives(X)
        X, start = self._sparse_standard_form(X), self._tail_start
        g = getattr(smop_sparse, self.name)(*X.arrays, start, self._head_size, self._tail_size)
        return self._scaled(X[:, :start], g)

    def _sparse_standard_form(self, X: SparseRows) -> SparseRows:
        starts, columns, values = X.arrays
        if self.params.permute:
            columns = self._standard_places[columns]
            order = (X.owners() * X.width + columns).argsort()
            columns, values = columns[order], values[order]
        if self.params.shift:
            knots, below, above = self._knots[:, np.maximum(columns - self._tail_start, 0)]
            bent = self.anchor + (values - knots) * np.where(values > knots, above, below)
            values = np.where((columns >= self._tail_start) & (values > 0), bent, values)
        return SparseRows(starts, columns, values, X.width).without_zeros()

    @cached_property
    def _standard_places(self) -> Ints:
        return self._places.argsort()

    def _objectives(self, X: Floats) -> Floats:
        return self._scaled(X, self._distance(X, self._tail_start, self._head_size))

    def _scaled(self, X: Floats, g: Floats) -> Floats:
        return shape(X, self.n_obj, self.front_shape) * (1 + g / self._tail_size)[:, None]

    def gradients(self, X: Floats, objectives: Ints) -> Floats:
        """Exact; counting terms and kinks contribute 0."""
        Z, start, k = self._in_standard_form(X), self._tail_start, self._head_size
        height = shape(Z, self.n_obj, self.front_shape)[np.arange(len(Z)), objectives]
        scale = 1 + self._distance(Z, start, k) / self._tail_size
        along = smop_slopes.of_shape(Z[:, :start], objectives, self.front_shape) * scale[:, None]
        across = (
            getattr(smop_slopes, self.name)(Z[:, start:], k) * (height / self._tail_size)[:, None]
        )
        return self._from_standard_form(X, np.hstack([along, across]))

    def reference_front(self) -> Floats:
        return unit_front(self.n_obj, self.front_shape)

    def _distance(self, X: Floats, start: int, k: int) -> Floats:
        raise NotImplementedError


class Smop1(Smop):
    """Sparse, linear front; multimodal in the zero variables."""

    front_shape = LINEAR
    _distance = staticmethod(smop.smop1)


class Smop2(Smop):
    """Sparse, linear front; multimodal, and deceptive in the zero variables."""

    front_shape = LINEAR
    _distance = staticmethod(smop.smop2)


class Smop3(Smop):
    """Sparse, linear front; deceptive in blocks of ten zero variables."""

    front_shape = LINEAR
    _distance = staticmethod(smop.smop3)


class Smop4(Smop):
    """Sparse, convex front; deceptive, and any variables may be the non-zero ones."""

    front_shape = CONVEX
    _distance = staticmethod(smop.smop4)


class Smop5(Smop):
    """Sparse, convex front; multimodal, with a penalty on the number of non-zeros."""

    front_shape = CONVEX
    _distance = staticmethod(smop.smop5)


class Smop6(Smop):
    """Sparse, convex front; more multimodal from variable to variable."""

    front_shape = CONVEX
    _distance = staticmethod(smop.smop6)


class Smop7(Smop):
    """Sparse, concave front; multimodal, with each zero variable tied to the next."""

    front_shape = SPHERE
    _distance = staticmethod(smop.smop7)


class Smop8(Smop):
    """Sparse, concave front; deceptive, with every variable tied to the next."""

    front_shape = SPHERE
    _distance = staticmethod(smop.smop8)
