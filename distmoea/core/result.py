"""What a run gives its user."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from distmoea.core.objectives import Objectives, column_names
from distmoea.core.sparse import SparseRows, dense
from distmoea.kernels.arrays import Array, Floats

if TYPE_CHECKING:
    import pandas as pd


class _Solutions:
    """`X` may be given as sparse rows, and is then made dense when it is first asked for."""

    def __post_init__(self) -> None:
        self._rows: Any
        vars(self)["_rows"] = X = vars(self)["X"]
        if isinstance(X, SparseRows):
            del vars(self)["X"]

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Floats:
            if name != "X":
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return vars(self).setdefault("X", dense(self._rows))

    @cached_property
    def sparse_X(self) -> Any:
        """`X` as a `scipy.sparse.csr_array`."""
        return SparseRows.of(self._rows).to_scipy()


@dataclass(frozen=True, eq=False)
class State(_Solutions):
    """A run after a generation: its feasible, non-dominated solutions so far."""

    evaluations: int
    seconds: float
    X: Floats = field(repr=False)
    F: Floats = field(repr=False)


@dataclass(frozen=True, eq=False)
class Result(_Solutions):
    """The final feasible, non-dominated solutions of a run, the best in the first objective first.

    `sparse_X` is `X` by its non-zeros. A run that held them so makes `X` only when it is asked for.

    If nothing feasible was found they are empty, `least_violating` is the solution that came
    closest, and `least_violation` the sum of its constraint violations.

    `history` maps each column to an array, and `pandas.DataFrame(result.history)` is its table.
    `seconds` leaves out the time spent on indicators and on compiling. `ended_by` is "evaluations",
    "seconds", "callback", "interrupt", "error", or "method" if that stopped by itself.
    """

    X: Floats = field(repr=False)
    F: Floats = field(repr=False)
    evaluations: int
    seconds: float
    indicators: dict[str, float]
    history: dict[str, Array] = field(repr=False)
    ended_in_setup: bool
    warnings: tuple[str, ...]
    gradient_calls: int
    annotations: dict[str, Floats] = field(repr=False)
    # The minimised objectives at each row of the history, if no front is known to score against.
    _snapshots: list[Floats] = field(repr=False)
    least_violation: float = field(default=0.0, repr=False)
    least_violating: Floats | None = field(default=None, repr=False)
    ended_by: str = "evaluations"
    _goals: Objectives | None = field(default=None, repr=False)
    _front: Floats | None = field(default=None, repr=False)
    _variable_names: Sequence[str] | None = field(default=None, repr=False)

    @property
    def names(self) -> tuple[str, ...]:
        """Of the objectives."""
        return self._described.names

    def to_frame(self) -> "pd.DataFrame":
        """A row a solution: its objectives, its variables (x1, ... or nodes), and annotations."""
        import pandas as pd

        columns = column_names(self.names, self.X.shape[1], self._variable_names)
        return pd.DataFrame(np.hstack([self.F, self.X]), columns=columns).assign(**self.annotations)

    def plot(self, ax: Any = None) -> Any:
        """Draw the front, over the true one if it is known. Returns matplotlib's axes."""
        from distmoea.core.drawing import draw_front, new_axes

        axes = new_axes(self.F.shape[1]) if ax is None else ax
        draw_front(axes, self.F, self._front, "C0", self._described)
        return axes

    @property
    def _described(self) -> Objectives:
        return self._goals or Objectives.checked(self.F.shape[1])
