"""The base of the problems that are made from a name and parameters."""

from typing import Any, ClassVar

import numpy as np

from distmoea.core import parameters
from distmoea.core.errors import InputError
from distmoea.core.problem import Problem
from distmoea.kernels.arrays import Floats


class BuiltinProblem(Problem):
    class Parameters(parameters.Parameters):
        pass

    citation: ClassVar[str]
    # Raised when a fix changes objective values, so that stored runs are made again.
    revision: ClassVar[int] = 1
    params: Parameters

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__.lower()

    def __init__(self, **params: Any) -> None:
        self.params = self.Parameters.checked(self.name, params)
        self._build()

    def _build(self) -> None:
        """Call `Problem.__init__` with the bounds that follow from `self.params`."""
        raise NotImplementedError


class Synthetic(BuiltinProblem):
    """A scalable test problem: `n_obj - 1` position variables in [0, 1], then a tail."""

    class Parameters(BuiltinProblem.Parameters):
        n_var: int | None = parameters.setting(None, "variables; the suite's usual number", ge=2)
        n_obj: int = parameters.setting(2, "objectives", ge=2)

    params: Parameters
    tail_bounds: ClassVar[tuple[float, float]] = (0.0, 1.0)

    def _usual_n_var(self, n_obj: int) -> int:
        raise NotImplementedError

    def _build(self) -> None:
        n_obj = self.params.n_obj
        n_var = self.params.n_var or self._usual_n_var(n_obj)
        if n_var < n_obj:
            raise InputError(f"{self.name}: n_var must be at least n_obj ({n_obj}), not {n_var}")
        self.params = self.params.model_copy(update={"n_var": n_var})
        self._tail_start, self._tail_size = n_obj - 1, n_var - n_obj + 1
        box: Floats = np.repeat(np.array(self.tail_bounds)[:, None], n_var, axis=1)
        box[:, : self._tail_start] = [[0.0], [1.0]]
        Problem.__init__(self, box[0], box[1], n_obj)
