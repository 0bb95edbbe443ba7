"""Stepping one algorithm until its budget is spent."""

import contextlib

from distmoea.core.algorithm import Algorithm
from distmoea.core.evaluator import BudgetSpent
from distmoea.core.population import Population
from distmoea.core.sparse import dense
from distmoea.kernels.arrays import Floats

# Some methods skip duplicate children, so a generation can be free; this many in a row end the run.
_IDLE_STEPS = 200


class Search:
    """Drives an attached algorithm, and knows when it is over and what it has found."""

    def __init__(self, algorithm: Algorithm, start: Floats | Population | None = None) -> None:
        """`start` are solutions to begin with, which may be evaluated already."""
        self.algorithm, self.evaluator = algorithm, algorithm._evaluator
        self.started = self.ended_in_setup = False
        self._start, self._idle_steps, self._used_before = start, 0, 0
        self.known: Population | None = None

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
            self._set_up()
        self._idle_steps = self._idle_steps + 1 if self.evaluator.used == used else 0

    def solutions(self) -> Population:
        if self.evaluator.salvage is not None:
            return self.evaluator.salvage
        if self.started and self.evaluator.used > self._used_before:
            return self.algorithm.result()
        return Population.empty(self.algorithm.space.n_var, self.algorithm.space.n_obj)

    def _set_up(self) -> None:
        start, self._start, self.ended_in_setup = self._start, None, True
        if start is not None:
            self.known = start if isinstance(start, Population) else self.evaluator(start.copy())
        self._used_before = self.evaluator.used
        if not self.evaluator.exhausted:
            self.evaluator.begin_setup(self.algorithm.size)
            with contextlib.suppress(BudgetSpent):
                if self.known is None:
                    self.algorithm.start()
                else:
                    self.algorithm._start_from(self.known)
            self.evaluator.end_setup()
            salvage = self.evaluator.salvage
            if salvage and not self.algorithm._holds_sparse_rows(self.algorithm.space):
                salvage.X = dense(salvage.X)
            self.ended_in_setup = self.evaluator.tally["declined"] > 0
        self.started = True
