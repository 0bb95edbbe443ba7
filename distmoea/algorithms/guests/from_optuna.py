"""Optuna's samplers, by its ask and tell."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import optuna
from optuna.distributions import FloatDistribution, IntDistribution

from distmoea.algorithms.guests.base import WORST_VIOLATION, Guest, chosen
from distmoea.algorithms.operators.survival import best_of
from distmoea.core.population import Population
from distmoea.core.space import Space


def named(name: str, params: dict[str, Any]) -> Guest:
    kinds = {
        known: kind
        for known, kind in inspect.getmembers(optuna.samplers, inspect.isclass)
        if issubclass(kind, optuna.samplers.BaseSampler) and not inspect.isabstract(kind)
    }
    return Optuna("optuna", chosen("optuna", name, kinds), params)


class Optuna(Guest):
    """Trials are made one at a time. The result is NSGA-II's choice among all of them."""

    def _step(self) -> None:
        with _quietly():
            for _ in range(self.size):
                if self._may_go_on:
                    self._try_one()

    def welcome(self, migrants: Population) -> None:
        self._perform("_welcome", migrants.copy())

    def _welcome(self, migrants: Population) -> None:
        with _quietly():
            for row in range(len(migrants)):
                one = migrants.plain().take(np.array([row]))
                values = zip(self._distributions.items(), one.X[0].tolist(), strict=True)
                self._engine.enqueue_trial({k: kind.to_external_repr(x) for (k, kind), x in values})
                self._tell(self._engine.ask(self._distributions), one)

    def setup_evaluations(self, space: Space, size: int) -> int:
        return 1

    def _begin(self, seed: int, known: Population | None) -> None:
        space = self.space
        self._distributions: dict[str, Any] = {
            f"x{j + 1}": IntDistribution(int(low), int(high))
            if j in space.discrete
            else FloatDistribution(low, high)
            for j, (low, high) in enumerate(space.box.T.tolist())
        }
        self.population = Population.empty(space.n_var, space.n_obj)
        with _quietly():
            sampler = self._made(seed=seed, population_size=self.size)
            self._engine = optuna.create_study(
                directions=["minimize"] * space.n_obj, sampler=sampler
            )
        if known:
            self._welcome(known)
        self._step()

    def _check(self, space: Space, size: int) -> None:
        super()._check(space, size)
        with _quietly():
            self._made(population_size=size)

    def _try_one(self) -> None:
        trial = self._engine.ask(self._distributions)
        self._tell(trial, self.evaluate(np.array([[trial.params[x] for x in self._distributions]])))

    def _tell(self, trial: Any, one: Population) -> None:
        if self.space.n_constraints:
            trial.set_constraint("violation", min(float(one.violation[0]), WORST_VIOLATION))
        self._engine.tell(trial, one.F[0].tolist())
        self.population = best_of(self.population + one, self.size)


@contextmanager
def _quietly() -> Iterator[None]:
    before = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(before)
