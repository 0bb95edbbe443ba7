"""Stepping one algorithm until its budget is spent."""

import contextlib

from distmoea.core.algorithm import Algorithm
from distmoea.core.evaluator import BudgetSpent
from distmoea.core.population import Population

# Some methods skip duplicate children, so a generation can be free; this many in a row end the run.
_IDLE_STEPS = 200


class Search:
    """Drives an attached algorithm, and knows when it is over and what it has found."""

    def __init__(self, algorithm: Algorithm) -> None:
        self.algorithm, self.evaluator = algorithm, algorithm._evaluator
        self.started = self.ended_in_setup = False
        self._idle_steps = 0

    @property
    def stalled(self) -> bool:
        return self._idle_steps >= _IDLE_STEPS

    @property
    def finished(self) -> bool:
        over = self.evaluator.remaining == 0 or self.algorithm.finished or self.stalled
        return self.started and over

    def advance(self) -> None:
        """The set-up the first time, a generation ever after."""
        used = self.evaluator.used
        if self.started:
            with contextlib.suppress(BudgetSpent):
                self.algorithm.step()
        else:
            self.evaluator.begin_setup(self.algorithm.size)
            with contextlib.suppress(BudgetSpent):
                self.algorithm.start()
            self.evaluator.end_setup()
            self.started, self.ended_in_setup = True, self.evaluator.tally["declined"] > 0
        self._idle_steps = self._idle_steps + 1 if self.evaluator.used == used else 0

    def solutions(self) -> Population:
        salvage = self.evaluator.salvage
        return self.algorithm.result() if salvage is None else salvage
