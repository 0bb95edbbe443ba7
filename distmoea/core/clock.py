"""A clock that stands still while numba compiles."""

import time
from typing import Any

from numba.core import event


class _Clock(event.Listener):
    def __init__(self) -> None:
        self._depth, self._stopped_at, self._lost = 0, 0.0, 0.0

    def now(self) -> float:
        return (self._stopped_at if self._depth else time.perf_counter()) - self._lost

    @property
    def is_compiling(self) -> bool:
        return self._depth > 0

    def on_start(self, _: Any) -> None:
        if not self._depth:
            self._stopped_at = time.perf_counter()
        self._depth += 1

    def on_end(self, _: Any) -> None:
        if self._depth == 1:
            self._lost += time.perf_counter() - self._stopped_at
        self._depth = max(self._depth - 1, 0)


clock = _Clock()
event.register("numba:compiler_lock", clock)
