"""The base of the scalable test problems."""

import math
from typing import ClassVar

import numpy as np

from distmoea.core import limits
from distmoea.core.errors import InputError
from distmoea.core.parameters import setting
from distmoea.core.problem import Problem
from distmoea.core.stream import Stream
from distmoea.kernels.arrays import Floats
from distmoea.problems.builtin import BuiltinProblem
from distmoea.problems.suites import landscapes


class Synthetic(BuiltinProblem):
    """Position variables in [0, 1], then a tail. No option changes the front."""

    class Parameters(BuiltinProblem.Parameters):
        n_var: int | None = setting(None, "variables; the suite's usual", ge=2, le=limits.VARIABLES)
        n_obj: int = setting(2, "objectives", ge=2, le=limits.OBJECTIVES)
        permute: bool | int = setting(False, "shuffle the variables: true, or a seed")
        shift: bool | int = setting(False, "move each tail variable's optimum: true, or a seed")

    params: Parameters
    tail_bounds: ClassVar[tuple[float, float]] = (0.0, 1.0)
    # The value of a tail variable that `shift` moves, and where to, as shares of the tail's range.
    anchor: ClassVar[float] = 0.0
    shift_range: ClassVar[tuple[float, float]] = (0.2, 0.8)
    # `shift` leaves values up to this alone.
    shift_floor: ClassVar[float] = -math.inf

    def repair(self, X: Floats) -> Floats:
        return self.space.clip(X)

    def objectives(self, X: Floats) -> Floats:
        return self._objectives(X if self._is_standard else self._in_standard_form(X))

    def _objectives(self, X: Floats) -> Floats:
        raise NotImplementedError

    def _usual_n_var(self, n_obj: int) -> int:
        raise NotImplementedError

    def _n_positions(self) -> int:
        return self.params.n_obj - 1

    def _widths(self, n_var: int) -> Floats | None:
        """Factors by which the variables are stretched, if they are."""
        return None

    def _build(self) -> None:
        params, n_obj = self.params, self.params.n_obj
        n_var = params.n_var or self._usual_n_var(n_obj)
        if n_var < n_obj:
            raise InputError(f"{self.name}: n_var must be at least n_obj ({n_obj}), not {n_var}")
        self.params = params.model_copy(update={"n_var": n_var})
        self._tail_start, self._tail_size = self._n_positions(), n_var - self._n_positions()
        if self._tail_size < 1:
            raise InputError(
                f"{self.name}: n_var must be above k ({self._tail_start}), not {n_var}"
            )
        box = np.repeat(np.array(self.tail_bounds)[:, None], n_var, axis=1)
        box[:, : self._tail_start] = [[0.0], [1.0]]
        if (widths := self._widths(n_var)) is not None:
            box *= widths
        if params.permute:
            self._places = Stream.derive(int(params.permute), "permute").permutation(n_var)
            box[:, self._places] = box.copy()
        if params.shift:
            self._knots = self._draw_knots(Stream.derive(int(params.shift), "shift"))
        self._is_standard = not (params.permute or params.shift) and widths is None
        Problem.__init__(self, box[0], box[1], n_obj)

    def _draw_knots(self, rng: Stream) -> Floats:
        """Where each variable meets the anchor, and its slopes on either side of that."""
        low, high = self.tail_bounds
        knots = low + (high - low) * rng.uniform(*self.shift_range, self._tail_size)
        if self.anchor == low:  # folded, so that an optimum on the bound comes to lie inside
            slope = (high - low) / np.maximum(knots - low, high - knots)
            return np.array([knots, -slope, slope])
        low = max(low, self.shift_floor)
        return np.array(
            [knots, (self.anchor - low) / (knots - low), (high - self.anchor) / (high - knots)]
        )

    def _in_standard_form(self, X: Floats) -> Floats:
        if self.params.permute:
            X = X.take(self._places, axis=1)
        if (widths := self._widths(X.shape[1])) is not None:
            X = X / widths
        if self.params.shift:
            X = X if self.params.permute else X.copy()
            landscapes.bend(X, self._tail_start, self._knots, self.anchor, self.shift_floor)
        return X

    def _from_standard_form(self, X: Floats, slopes: Floats) -> Floats:
        """Gradients with respect to `X`, by the chain rule."""
        if self.params.shift:
            tail = (X[:, self._places] if self.params.permute else X)[:, self._tail_start :]
            knots, below, above = self._knots
            bends = np.where(tail > self.shift_floor, np.where(tail > knots, above, below), 1)
            slopes[:, self._tail_start :] *= bends
        return slopes[:, self._places.argsort()] if self.params.permute else slopes
