"""Where a run's evaluations execute. It changes the time, never the result."""

from contextlib import AbstractContextManager, nullcontext

from distmoea.core.brake import Brake
from distmoea.core.population import Population
from distmoea.core.problem import Problem
from distmoea.kernels.arrays import Floats

# Names a batch within its run: whose it is, and how many evaluations came before it.
BatchKey = tuple[str, int]


class Site:
    """Does everything in the calling process."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.brake = problem, Brake()

    def assess(self, X: Floats, key: BatchKey) -> Population:
        return self.problem._assess(X)

    def timed(self) -> AbstractContextManager[None]:
        """Surrounds a call into the problem, where a study may limit its time."""
        return nullcontext()
