"""What a run gives its user."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from distmoea.core.objectives import Objectives, column_names
from distmoea.kernels.arrays import Array, Floats

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class State:
    """A run after a generation: its feasible, non-dominated solutions so far."""

    evaluations: int
    seconds: float
    X: Floats = field(repr=False)
    F: Floats = field(repr=False)


@dataclass(frozen=True, eq=False)
class Result:
    """The final feasible, non-dominated solutions of a run, the best in the first objective first.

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
