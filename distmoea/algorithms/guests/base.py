"""What the adapters of all libraries share."""

import copy
import inspect
from collections.abc import Mapping
from importlib import metadata
from typing import Any

import numpy as np
import pydantic

from distmoea.core.algorithm import Algorithm
from distmoea.core.errors import InputError, plain_name, unknown_name
from distmoea.core.noise import fixed_seeds
from distmoea.core.parameters import ParameterError
from distmoea.core.population import Population
from distmoea.kernels.arrays import Floats

# Libraries have no infinity among their constraint values.
WORST_VIOLATION = 1e30


class Guest(Algorithm):
    """A subclass has `_begin(seed, known)`, which sets `_engine`, and `_step()`."""

    class Parameters(Algorithm.Parameters):
        model_config = pydantic.ConfigDict(extra="allow")

    family = "guest"

    def __init__(self, library: str, kind: type, options: Mapping[str, Any]) -> None:
        plain = (bool, int, float, str, type(None))
        super().__init__(**{key: v for key, v in options.items() if isinstance(v, plain)})
        self._kind, self._options = kind, dict(options)
        self._engine: Any = None
        self._calls: list[tuple[str, tuple[Any, ...]]] = []
        self._told: list[tuple[Floats, Floats]] = []
        self._replay: list[tuple[Floats, Floats]] = []
        self.version = metadata.version(library)
        vars(self).update(name=f"{library}:{kind.__name__}", citation=f"{library} {self.version}")

    def start(self) -> None:
        self._start_from(None)

    def step(self) -> None:
        self._perform("_step")

    def evaluate(self, X: Floats) -> Population:
        if self._replay:
            return Population(self._evaluator.repeat_repair(X), *copy.deepcopy(self._replay.pop()))
        batch = super().evaluate(X)
        self._told.append((batch.F.copy(), batch.violation.copy()))
        return batch

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_engine": None}

    def _start_from(self, known: Population | None) -> None:
        self._perform("_begin", self.rng.key() % 2**32, known)

    def _perform(self, method: str, *arguments: Any) -> None:
        self._revive()
        self._calls.append((method, arguments))
        self._call(len(self._calls) - 1)

    def _revive(self) -> None:
        """The libraries' objects hold generators and locks, so a pickle has only their past."""
        if self._engine is None:
            self._replay = self._told[::-1]
            for number in range(len(self._calls)):
                self._call(number)

    def _call(self, number: int) -> None:
        method, arguments = self._calls[number]
        # Some of their operators draw from the global generators.
        with fixed_seeds(f"{self._evaluator.owner}/{number}"), np.errstate(all="ignore"):
            getattr(self, method)(*arguments)

    @property
    def _may_go_on(self) -> bool:
        return bool(self._replay) or not self._evaluator.exhausted

    def _made(self, **ours: Any) -> Any:
        """The library's object, with those of `ours` that it takes and the user has not set."""
        taken = keywords(self._kind)
        for key in self._options.keys() - taken:
            raise ParameterError(f"{self.name}: {unknown_name('key', key, sorted(taken))}", key)
        try:
            return self._kind(**{k: v for k, v in ours.items() if k in taken} | self._options)
        except Exception as error:
            raise InputError(f"{self.name} cannot be made with these parameters: {error}") from None


def keywords(kind: type) -> set[str]:
    """Those of its constructor, and of the ones that it passes the rest on to."""
    names: set[str] = set()
    for ancestor in (one for one in kind.__mro__[:-1] if "__init__" in vars(one)):
        parameters = list(inspect.signature(vars(ancestor)["__init__"]).parameters.values())[1:]
        names |= {p.name for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
        if not any(p.kind is p.VAR_KEYWORD for p in parameters):
            break
    return names


def chosen(library: str, name: str, kinds: Mapping[str, type]) -> type:
    for known, kind in kinds.items():
        if plain_name(known) == plain_name(name):
            return kind
    raise InputError(unknown_name(f"algorithm of {library}", name, kinds))
