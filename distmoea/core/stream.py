"""The random numbers that one population owns."""

import hashlib
from typing import Any, Self

import numpy as np


class Stream(np.random.Generator):
    """A numpy generator that also hands keys to the kernels' counter-based generator."""

    @classmethod
    def derive(cls, seed: int, role: str) -> Self:
        """The stream of `role` in the run with `seed`; independent of every other."""
        digest = hashlib.sha256(f"{seed}/{role}".encode()).digest()
        return cls(np.random.PCG64(int.from_bytes(digest[:16])))

    def key(self) -> int:
        return int(self.bit_generator.random_raw()) >> 1

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.bit_generator,)
