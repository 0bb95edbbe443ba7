"""The base of the problems that are made from a name and parameters."""

import hashlib
from typing import Any, ClassVar

import numpy as np

from distmoea.core import limits, parameters
from distmoea.core.errors import InputError
from distmoea.core.hypervolume import with_platemos_box
from distmoea.core.parameters import setting
from distmoea.core.problem import Problem
from distmoea.core.space import Kind
from distmoea.core.sparse import Rows, n_nonzero
from distmoea.kernels.arrays import Array, Floats
from distmoea.problems.data.table import ReadingOptions


class BuiltinProblem(Problem):
    class Parameters(parameters.Parameters):
        pass

    built_in = True
    citation: ClassVar[str]
    # Raised when a fix changes objective values, so that stored runs are made again.
    revision = 1
    # Whether `objectives` takes `SparseRows` too.
    _takes_sparse_rows: ClassVar[bool] = False
    params: Parameters

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__.lower()
        if "reference_front" in vars(cls):
            cls.reference_front = with_platemos_box(cls.reference_front)  # type: ignore[method-assign, assignment]

    def __init__(self, **params: Any) -> None:
        self.params = self.Parameters.checked(self.name, params)
        self._build()
        if self._takes_sparse_rows:
            self.space.offers |= {"sparse"}

    def identity(self) -> dict[str, Any]:
        """What decides the objective values, less the defaults."""
        return self.params.model_dump(exclude_defaults=True)

    def _build(self) -> None:
        """Call `Problem.__init__` with the bounds that follow from `self.params`."""
        raise NotImplementedError


class Application(BuiltinProblem):
    """A sparse problem on data, without a known front."""

    class Parameters(BuiltinProblem.Parameters):
        n_var: int | None = setting(None, "variables; from the data", ge=1, le=limits.VARIABLES)
        n_obj: int = setting(2, "objectives; always 2", ge=2, le=2)

    params: Parameters
    citation = "Tian, Zhang, Wang and Jin, IEEE Trans. Evolutionary Computation 24(2), 2020"
    hv_corner: tuple[float, ...] | None = (1.0, 1.0)
    _content: str | None = None

    def identity(self) -> dict[str, Any]:
        """The data counts, not where it is or how it was saved."""
        reading = {*ReadingOptions.model_fields, "label_column"}
        settings = {key: value for key, value in super().identity().items() if key not in reading}
        return settings | {"content": self._content}

    def _set_content(self, *arrays: Array) -> None:
        parts = (repr(array.shape).encode() + (array + 0.0).tobytes() for array in arrays)
        self._content = hashlib.sha256(b"".join(parts)).hexdigest()

    def _set_bounds(self, n_var: int, low: float, high: float, kind: Kind = "real") -> None:
        if self.params.n_var not in (None, n_var):
            raise InputError(f"{self.name}: this data gives {n_var} variables; leave n_var out")
        self.params = self.params.model_copy(update={"n_var": n_var})
        Problem.__init__(self, np.broadcast_to(low, n_var), high, self.params.n_obj, kinds=kind)

    def _density(self, X: Rows) -> Floats:
        return n_nonzero(X) / self.n_var
