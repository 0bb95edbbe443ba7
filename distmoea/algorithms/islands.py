"""The island model, around any algorithm."""

import copy
from typing import Any, Literal

import numpy as np

from distmoea.algorithms import as_algorithm
from distmoea.algorithms.operators.rules import by_scaled_truncation
from distmoea.algorithms.operators.survival import Elite
from distmoea.core.algorithm import Algorithm
from distmoea.core.crew import Crew
from distmoea.core.errors import InputError
from distmoea.core.member import Member, Request
from distmoea.core.parameters import setting
from distmoea.core.population import Pool, Population
from distmoea.core.search import Search
from distmoea.core.space import Space


class Islands(Algorithm):
    """Copies of an algorithm that share one budget equally and trade solutions now and then.

    Each island has the full population. The result is their merged front, thinned to the size of
    one population so that it compares with other methods'.

    >>> import distmoea as dm
    >>> dm.minimize("zdt1", dm.Islands("nsga2", count=3, interval=5), evaluations=9000).evaluations
    9000
    """

    class Parameters(Algorithm.Parameters):
        count: int = setting(4, "islands", ge=2, le=1000)
        topology: Literal["ring", "all-to-all"] = setting("ring", "who receives from whom")
        interval: int = setting(10, "generations between migrations", ge=1)
        size: int = setting(2, "members of its front 1 that an island sends each neighbour", ge=0)

    params: Parameters
    name = "islands"

    def __init__(self, algorithm: Any, **params: Any) -> None:
        super().__init__(**params)
        self.algorithm = as_algorithm(algorithm)
        self.depends_on = self.algorithm.depends_on

    def setup_evaluations(self, space: Space, size: int) -> int:
        return self.params.count * self.algorithm.setup_evaluations(space, size)

    def start(self) -> None:
        self._start_from(None)

    def _start_from(self, known: Population | None) -> None:
        # A budget below the count cannot give every island an evaluation.
        count = min(self.params.count, max(self._evaluator.remaining, 1))
        self._roles = [f"island{i}" for i in range(count)]
        self._crew = Crew(self, {role: _Island(self.algorithm, known) for role in self._roles})
        self._emigrants: list[Population | None] = [None] * len(self._roles)
        self._evolve(generations=1)

    def step(self) -> None:
        self._evolve(self.params.interval)

    def result(self) -> Population:
        fronts = self._crew.ask_together([Request(role, _Island.leaders) for role in self._roles])
        return Elite(Pool(tuple(fronts)), self.size, by_scaled_truncation, distinct=True).members

    def _evolve(self, generations: int) -> None:
        requests = [
            Request(role, _Island.evolve, (self._immigrants(i), generations, self.params.size))
            for i, role in enumerate(self._roles)
        ]
        self._emigrants = self._crew.ask_together(requests)
        self.finished = all(emigrants is None for emigrants in self._emigrants)

    def _immigrants(self, island: int) -> Population | None:
        senders = self._emigrants[island + 1 :] + self._emigrants[:island]
        arriving = tuple(filter(None, senders[-1:] if self.params.topology == "ring" else senders))
        return Pool(arriving).copy() if arriving else None

    def _holds_sparse_rows(self, space: Space) -> bool:
        return self.algorithm._holds_sparse_rows(space)

    def _crew_size(self) -> int:
        return self.params.count

    def _check(self, space: Space, size: int) -> None:
        self.algorithm._check(space, size)
        if self.params.size and not self.algorithm._takes_migrants:
            raise InputError(f"{self.algorithm.name} takes no migrants; give its islands size 0")


class _Island(Member):
    def __init__(self, algorithm: Algorithm, known: Population | None) -> None:
        self._algorithm, self._known = copy.deepcopy(algorithm), known
        self._search: Search | None = None

    def evolve(
        self, immigrants: Population | None, generations: int, n_emigrants: int
    ) -> Population | None:
        """Returns the emigrants, or None once this island has finished."""
        if self._search is None:
            self._algorithm._attach(self._evaluator, self.size, self._seed, f"{self._role}/search")
            self._search = Search(self._algorithm, self._known)
        if immigrants and not self._search.finished:
            self._algorithm.welcome(immigrants)
        for _ in range(generations):
            if not self._search.finished:
                self._search.advance()
        if self._search.finished:
            return None
        solutions = self._search.solutions()
        leaders = np.flatnonzero(solutions.fronts() == 1)
        return solutions.take(self.rng.permutation(leaders)[:n_emigrants])

    def leaders(self) -> Population:
        assert self._search is not None
        solutions = self._search.solutions().plain()
        return solutions.take(solutions.fronts() == 1)
