"""Where a run's evaluations execute. It changes the time, never the result."""

from contextlib import AbstractContextManager, nullcontext

import numpy as np

from distmoea.core.brake import Brake
from distmoea.core.population import Pool, Population
from distmoea.core.problem import Problem
from distmoea.kernels import threads
from distmoea.kernels.arrays import Floats

# Names a batch within its run: whose it is, and how many evaluations came before it.
BatchKey = tuple[str, int]


class Site:
    """Does everything in the calling process."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.brake = problem, Brake()

    def assess(self, X: Floats, key: BatchKey) -> Population:
        problem = self.problem
        # A user's code may not be safe in threads.
        if threads.team.size == 1 or not problem.built_in:
            return problem._assess(X)
        n_values = X.size + len(X) * problem._n_products
        parts = threads.in_parts(lambda part: problem._assess(X[part]), len(X), n_values)
        together = Pool(tuple(parts))
        if type(X) is np.ndarray and all(np.may_share_memory(part.X, X) for part in parts):
            return Population(X, together.F, together.violation)  # repaired in place
        return together.copy()

    def timed(self) -> AbstractContextManager[None]:
        """Surrounds a call into the problem, where a study may limit its time."""
        return nullcontext()
