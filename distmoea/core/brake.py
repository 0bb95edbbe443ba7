"""Ending a run before its budget does."""

import math
from dataclasses import dataclass

from distmoea.core.clock import clock


@dataclass
class Brake:
    """Once it is pulled, evaluators act as if the budget were spent.

    So every method ends its step in order, and has a sound result. If it `catches`, an interrupt or
    an error in the objective pulls it, and is kept to be raised afterwards.
    """

    catches: bool = False
    deadline: float = math.inf
    reason: str | None = None
    error: BaseException | None = None

    def is_due(self) -> bool:
        if self.reason is None and self.deadline < math.inf and clock.now() >= self.deadline:
            self.reason = "seconds"
        return self.reason is not None

    def pull_for(self, error: BaseException) -> None:
        self.reason = "interrupt" if isinstance(error, KeyboardInterrupt) else "error"
        self.error = error
