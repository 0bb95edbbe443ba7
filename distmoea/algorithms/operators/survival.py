"""Populations in which the best solutions live on."""

from typing import Generic

import numpy as np

from distmoea.algorithms.operators.rules import Rule, by_crowding
from distmoea.core.algorithm import Algorithm
from distmoea.core.population import Members, Pool, Population, fill
from distmoea.core.stream import Stream
from distmoea.kernels import rows, sorting
from distmoea.kernels.arrays import Bools, Floats, Ints


class Elite(Generic[Members]):
    """A population of at most `size` that newcomers compete to enter.

    With `distinct`, a solution whose objectives repeat an earlier one's is out. `members` is
    changed in place, so only the rows of successful newcomers are ever copied; with `ordered` it is
    made anew, in the order that the rule gives.
    """

    members: Members
    front: Ints
    merit: Floats

    def __init__(
        self,
        candidates: Members | Pool[Members],
        size: int,
        rule: Rule = by_crowding,
        *,
        distinct: bool = False,
        ordered: bool = False,
    ) -> None:
        self._ordered = ordered
        self.size, self._rule, self._distinct = size, rule, distinct
        survivors, front, merit = self._choose(candidates)
        self.members = candidates.take(survivors)
        self.front, self.merit = front[survivors], merit[survivors]

    def __len__(self) -> int:
        return len(self.members)

    def admit(self, *newcomers: Members) -> Bools:
        """Keep the best of members and `newcomers`. Returns which of the newcomers survived."""
        pool, n_members = Pool((self.members, *newcomers)), len(self.members)
        survivors, front, merit = self._choose(pool)
        if survivors.size == n_members and not self._ordered:
            slots, entrants, survivors = rows.vacancies(survivors, n_members)
            fill(self.members, slots, newcomers, entrants)
        else:
            self.members = pool.take(survivors)
        self.front, self.merit = front[survivors], merit[survivors]
        survived = np.zeros(len(pool), bool)
        survived[survivors] = True
        return survived[n_members:]

    def tournament(self, count: int, rng: Stream) -> Ints:
        """Rows that win binary tournaments on front and then merit."""
        return sorting.tournament_winners(self.front, self.merit, count, rng.key())

    def merit_tournament(self, count: int, rng: Stream) -> Ints:
        """On merit alone."""
        return sorting.tournament_winners(np.ones_like(self.front), self.merit, count, rng.key())

    def leaders(self) -> Ints:
        """The rows of front 1."""
        return (self.front == 1).nonzero()[0]

    def _choose(self, pool: Members | Pool[Members]) -> tuple[Ints, Ints, Floats]:
        front = sorting.front_numbers(pool.F, pool.violation, self._distinct)
        survivors, merit = self._rule(pool.F, pool.violation, front, self.size)
        return survivors, front, merit


class Elitist(Algorithm, Generic[Members]):
    """An algorithm whose result is its `elite`."""

    elite: Elite[Members]

    def result(self) -> Population:
        return self.elite.members

    def welcome(self, migrants: Members) -> None:
        self.elite.admit(migrants)


def best_of(candidates: Members | Pool[Members], count: int, *, distinct: bool = False) -> Members:
    """NSGA-II's choice of `count`."""
    return Elite(candidates, count, distinct=distinct).members


def nondominated(candidates: Members | Pool[Members]) -> Members:
    return candidates.take(np.flatnonzero(candidates.fronts() == 1))


def fresh_tournament(population: Population, count: int, rng: Stream) -> Ints:
    """Binary tournaments on fronts and crowding distances that are computed for the purpose."""
    front = population.fronts()
    crowding = sorting.crowding_distances(population.F, front, np.arange(front.size))
    return sorting.tournament_winners(front, crowding, count, rng.key())
