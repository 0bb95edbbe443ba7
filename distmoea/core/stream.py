"""The random numbers that one population owns."""

import hashlib
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np


class Variation(NamedTuple):
    """The distributions that crossover and mutation draw from; by default, all five papers'."""

    crossover_probability: float = 1.0
    crossover_index: float = 20.0
    mutation_probability: float | None = None
    mutation_index: float = 20.0

    @classmethod
    def of(cls, params: object) -> Self:
        return cls(**{name: getattr(params, name) for name in cls._fields if hasattr(params, name)})


class Stream(np.random.Generator):
    """A numpy generator that also hands keys to the kernels' counter-based generator."""

    def __init__(self, bits: np.random.BitGenerator, variation: Variation | None = None) -> None:
        super().__init__(bits)
        self.variation = variation or Variation()
        self._raw: Callable[[], int] = bits.random_raw

    @classmethod
    def derive(cls, seed: int, role: str, variation: Variation | None = None) -> Self:
        """The stream of `role` in the run with `seed`; independent of every other."""
        digest = hashlib.sha256(f"{seed}/{role}".encode()).digest()
        return cls(np.random.PCG64(int.from_bytes(digest[:16])), variation)

    def key(self) -> int:
        return self._raw() >> 1

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.bit_generator, self.variation)
