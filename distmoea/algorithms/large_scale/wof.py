from functools import partial
from typing import ClassVar

import numpy as np

from distmoea.algorithms.classic.flights import Flight
from distmoea.algorithms.classic.smpso import SpeedLimitedFlight
from distmoea.algorithms.large_scale.base import LargeScale
from distmoea.algorithms.operators.directions import unit_rows
from distmoea.algorithms.operators.survival import best_of, fresh_tournament
from distmoea.algorithms.operators.swarm import Evaluate, Swarm
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.variation import breed, rank_groups
from distmoea.core.parameters import setting
from distmoea.core.population import Pool, Population
from distmoea.kernels import sorting
from distmoea.kernels.arrays import Floats, Ints

_WEIGHT_SWARM = 10


class Wof(LargeScale):
    """The weighted optimisation framework: one weight moves a whole group of variables."""

    class Parameters(Genetic):
        block: int = setting(1000, "evaluations of a flight on the problem", ge=1)
        weight_block: int = setting(500, "evaluations of a flight on weights", ge=_WEIGHT_SWARM)
        first_stage: float = setting(0.5, "share of the budget with weighting rounds", ge=0, le=1)

    params: Parameters
    population: Swarm
    engine: ClassVar[type[Flight]]

    def start(self) -> None:
        self.population, self._round_due = Swarm.of(self.evaluate(self.sample(self.size))), False

    def step(self) -> None:
        if self._round_due:
            self._round_due = False
            self._weighting_round()
            return
        self._round_due = self.progress < self.params.first_stage
        swarm = self._refilled(self.population)
        self.population = self._fly(swarm, self.space.box, self.evaluate, self.params.block)

    def _groups(self, pivot: Floats) -> Ints:
        raise NotImplementedError

    def _fly(self, swarm: Swarm, box: Floats, evaluate: Evaluate, allowance: int) -> Swarm:
        ledger = self._evaluator
        end, flight = ledger.used + allowance, self.engine(swarm, box, evaluate, self.rng)
        while ledger.used < end and not ledger.exhausted:
            flight.advance(evaluate)
        return flight.archive.members

    def _refilled(self, members: Swarm) -> Swarm:
        short = self.size - len(members)
        if short <= 0:
            return members
        children = breed(
            members.X, fresh_tournament(members, short + 1, self.rng), self.space, self.rng
        )
        return (members + Swarm.of(self.evaluate(children))).take(np.arange(self.size))

    def _weighting_round(self) -> None:
        members, parts = self.population, [self.population]
        for pivot in members.X[_representatives(members.F)]:
            groups = self._groups(pivot)
            evaluate = partial(self._evaluate_weights, pivot, groups)
            box = np.repeat([[0.0], [2.0]], groups.max() + 1, axis=1)
            first = Swarm.of(evaluate(self.rng.uniform(0, 2, (_WEIGHT_SWARM, box.shape[1]))))
            found = self._fly(first, box, evaluate, self.params.weight_block - _WEIGHT_SWARM)
            moves = [(members.X, weights[groups]) for weights in found.X[_representatives(found.F)]]
            for X, weights in [*moves, (pivot, found.X[:, groups])]:
                parts.append(Swarm.of(self.evaluate(self._transform(X, weights))))
        pool = Pool(tuple(parts))
        distinct = np.flatnonzero(sorting.front_numbers(pool.F, pool.violation, True))
        self.population = best_of(self._refilled(pool.take(distinct)), self.size)

    def _transform(self, X: Floats, weights: Floats) -> Floats:
        """Weights 0, 1 and 2 give the lower bound, `X` and the upper bound."""
        return X + (weights - 1) * np.where(weights > 1, self.space.upper - X, X - self.space.lower)

    def _evaluate_weights(self, pivot: Floats, groups: Ints, weights: Floats) -> Population:
        batch = self.evaluate(self._transform(pivot, weights.take(groups, axis=1)))
        return Population(weights, batch.F, batch.violation)


def _representatives(F: Floats) -> Ints:
    """The rows at the smallest angle to each axis and to the diagonal."""
    units = unit_rows(F)
    return np.append(units.argmax(axis=0), units.sum(axis=1).argmax())


class WofSmpso(Wof):
    """WOF-SMPSO: SMPSO, in turns on the problem and on a few weights for groups of variables."""

    class Parameters(Wof.Parameters):
        groups: int = setting(4, "groups of variables, by their value in the pivot", ge=1)

    params: Parameters
    name = "wof-smpso"
    citation = (
        "Zille, Ishibuchi, Mostaghim and Nojima, IEEE Trans. Evolutionary Computation 22(2), 2018"
    )
    engine = SpeedLimitedFlight
    depends_on = frozenset({"ratio", "zero"})

    def _groups(self, pivot: Floats) -> Ints:
        return rank_groups(pivot, self.params.groups)
