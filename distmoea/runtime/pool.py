"""Evaluating a batch on several actors."""

import math
from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np
import ray

from distmoea.core.population import Pool, Population
from distmoea.core.site import BatchKey
from distmoea.kernels.arrays import Floats
from distmoea.runtime.wire import fetch, pack, unpack

_CALL_SECONDS = 0.002
# A piece should take this many times the overhead of a call.
_WORTHWHILE = 5


class EvaluationPool:
    """Hands out pieces of a batch, ever smaller, to whichever actor is free."""

    def __init__(self, actors: Sequence[Any]) -> None:
        self._actors = actors
        self._timings: deque[tuple[int, float]] = deque(maxlen=64)  # rows, seconds
        # Noise depends on how a batch is split, so the split must then not depend on timings.
        self._noisy = False

    def assess(self, X: Floats, key: BatchKey) -> Population:
        free, smallest = list(self._actors), self._smallest_piece(len(X))
        running: dict[Any, tuple[Any, int]] = {}
        pieces: dict[int, Population] = {}
        start = 0
        while start < len(X) or running:
            while free and start < len(X):
                rows = max(smallest, math.ceil((len(X) - start) / (2 * len(self._actors))))
                actor = free.pop()
                call = actor.assess.remote(pack(X[start : start + rows]), (key[0], key[1] + start))
                running[call] = (actor, start)
                start += rows
            (done,), _ = ray.wait(list(running))
            (actor, first), (piece, seconds, noisy) = running.pop(done), unpack(fetch(done))
            pieces[first] = piece
            self._noisy |= noisy
            self._timings.append((len(piece), seconds))
            free.append(actor)
        return Pool(tuple(pieces[first] for first in sorted(pieces))).copy()

    def _smallest_piece(self, n_rows: int) -> int:
        """The fewest rows worth a call, by a line through the latest timings."""
        if self._noisy or not self._timings:
            return 1
        rows, seconds = np.array(self._timings).T
        if np.median(seconds / rows) * n_rows < _CALL_SECONDS:
            return n_rows
        per_row, fixed = np.polyfit(rows, seconds, 1) if np.ptp(rows) else (seconds[0] / rows[0], 0)
        worthwhile = _WORTHWHILE * (_CALL_SECONDS + max(fixed, 0)) / max(per_row, 1e-9)
        return math.ceil(min(worthwhile, n_rows / len(self._actors)))
