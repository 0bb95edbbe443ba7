"""pymoo's algorithms, by their ask and tell."""

import copy
import importlib
import inspect
import math
import pkgutil
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
import pymoo.algorithms.moo
from pymoo.core.algorithm import Algorithm as PymooAlgorithm
from pymoo.core.individual import Individual
from pymoo.core.population import Population as PymooPopulation
from pymoo.core.problem import Problem as PymooProblem
from pymoo.problems.static import StaticProblem

from distmoea.algorithms.guests.base import WORST_VIOLATION, Guest, chosen, keywords
from distmoea.core.errors import InputError
from distmoea.core.lattice import simplex_lattice
from distmoea.core.population import Population
from distmoea.core.space import Space


def named(name: str, params: dict[str, Any]) -> Guest:
    return Pymoo(chosen("pymoo", name, _classes()), params)


def adopted(algorithm: Any) -> Guest:
    if algorithm.problem is not None:
        raise InputError(f"this {type(algorithm).__name__} has been set up already; make a new one")
    return Pymoo(type(algorithm), {}, copy.deepcopy(algorithm))


class Pymoo(Guest):
    """Given by name, it gets our population size; given as an object, it keeps its own."""

    _takes_migrants = False

    def __init__(self, kind: type, options: dict[str, Any], given: Any = None) -> None:
        super().__init__("pymoo", kind, options)
        self._given = given

    def result(self) -> Population:
        self._revive()
        # The swarms keep their best apart from their population.
        everyone = {id(one): one for one in (*self._engine.pop, *self._engine.opt)}.values()
        X, F = (np.array([one.get(key) for one in everyone], float) for key in "XF")
        return Population(X, F, np.array([one.get("violation") for one in everyone], float))

    def _begin(self, seed: int, known: Population | None) -> None:
        self._engine = self._set_up(self.space, self.size, seed, self.budget)
        self._exchange(known and known.take(known.fronts().argsort(kind="stable")))

    def _step(self) -> None:
        generation = self._engine.n_gen
        while self._engine.n_gen == generation and self._may_go_on and not self.finished:
            self._exchange()

    def _check(self, space: Space, size: int) -> None:
        super()._check(space, size)
        self._set_up(space, size, seed=0, budget=size)

    def _set_up(self, space: Space, size: int, seed: int, budget: int) -> Any:
        if self._given is not None:
            engine = self._given
        elif self._needs_directions():
            engine = self._made(ref_dirs=simplex_lattice(size, space.n_obj))
        else:
            engine = self._made(pop_size=size)
        sizes = {"n_var": space.n_var, "n_obj": space.n_obj}
        box = {"xl": space.lower.copy(), "xu": space.upper.copy()}
        problem = _Unseen(**sizes, **box, n_ieq_constr=min(space.n_constraints, 1))
        # Our budget ends the run. Some algorithms plan by the number of generations.
        generations = math.ceil(budget / (getattr(engine, "pop_size", None) or size)) + 1
        try:
            # A copy, since its default operators are shared and some keep state.
            return copy.deepcopy(engine).setup(
                problem, seed=seed, termination=("n_gen", generations)
            )
        except Exception as error:
            raise InputError(f"{self.name} refuses this problem: {error}") from None

    def _needs_directions(self) -> bool:
        return "ref_dirs" in keywords(self._kind) and "ref_points" not in self._options

    def _exchange(self, known: Population | None = None) -> None:
        """One ask and tell. What is `known` takes the place of the first that are asked for."""
        asked = (engine := self._engine).ask()
        infills = PymooPopulation.create(asked) if isinstance(asked, Individual) else asked
        if infills is None or len(infills) == 0:  # it finds nothing new
            self.finished = True
            return
        X = np.array(infills.get("X"), float)
        n_known = min(len(known), len(X)) if known else 0
        batch = self.evaluate(X[n_known:])
        batch = (known.take(np.arange(n_known)) + batch).copy() if known else batch
        values = {"F": batch.F}
        if self.space.n_constraints:
            values["G"] = np.minimum(batch.violation, WORST_VIOLATION)[:, None]
        infills.set(X=batch.X.astype(infills.get("X").dtype), violation=batch.violation)
        engine.evaluator.eval(
            StaticProblem(engine.problem, **values), infills, skip_already_evaluated=False
        )
        engine.tell(infills=asked)


class _Unseen(PymooProblem):  # type: ignore[misc]
    def _evaluate(self, *_: Any, **__: Any) -> None:
        raise InputError("this algorithm of pymoo evaluates outside its ask and tell; take another")


@cache
def _classes() -> dict[str, type]:
    found = {}
    for module in pkgutil.iter_modules(pymoo.algorithms.moo.__path__, "pymoo.algorithms.moo."):
        with suppress(Exception):  # some need further packages
            for name, kind in inspect.getmembers(
                importlib.import_module(module.name), inspect.isclass
            ):
                if issubclass(kind, PymooAlgorithm) and kind.__module__ == module.name:
                    found[name] = kind
    return found
