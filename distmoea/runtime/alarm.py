"""An actor's side of `timeout`: it keeps its deadline in a file, where the driver can find it."""

import math
import mmap
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from numba.core import event

from distmoea.runtime.processes import DEADLINE


def too_slow(timeout: float) -> str:
    return (
        f"a batch of evaluations took longer than the timeout of {timeout:g} s; mend the "
        "objective, or raise timeout in the job file"
    )


class Alarm(event.Listener):
    """Its clock stands still while numba compiles."""

    def __init__(self, file: Path) -> None:
        self.timeout = 0.0
        file.write_bytes(DEADLINE.pack(math.inf))
        with file.open("r+b") as opened:
            self._memory = mmap.mmap(opened.fileno(), DEADLINE.size)
        self._left: list[float] = []  # at the start of each compilation in progress
        event.register("numba:compiler_lock", self)

    @contextmanager
    def armed(self) -> Iterator[None]:
        self._set(self.timeout)
        try:
            yield
        finally:
            left = self._set(math.inf)
        if left < 0:
            raise TimeoutError(too_slow(self.timeout))

    def on_start(self, _: Any) -> None:
        self._left.append(self._set(math.inf))

    def on_end(self, _: Any) -> None:
        self._set(self._left.pop() if self._left else math.inf)

    def _set(self, seconds: float) -> float:
        """Returns the seconds that were left."""
        now, (deadline,) = time.monotonic(), DEADLINE.unpack_from(self._memory)
        self._memory[:] = DEADLINE.pack(now + seconds)
        return deadline - now
