"""Sharing a large population's rows among threads. Every row is computed as it would be alone."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from distmoea.kernels.arrays import Array, Floats

Arguments = ParamSpec("Arguments")
Made = TypeVar("Made")

# Handing over a part takes about as long as the work on a tenth of these.
_VALUES_A_PART = 2**18


class _Team(threading.local):
    size = 1
    helpers: ThreadPoolExecutor


team = _Team()


@contextmanager
def using(count: int) -> Iterator[None]:
    """Meanwhile, this thread shares its work with `count - 1` others."""
    before = dict(vars(team))
    with ThreadPoolExecutor(max(count - 1, 1), "distmoea") as helpers:
        team.size, team.helpers = count, helpers
        try:
            yield
        finally:
            vars(team).clear()
            vars(team).update(before)


def in_parts(work: Callable[[slice], Made], n_rows: int, n_values: int) -> list[Made]:
    """`work` on ranges of rows that together hold `n_values`."""
    size = team.size
    if (n_parts := min(size, n_rows, n_values // _VALUES_A_PART)) < 2:
        return [work(slice(0, n_rows))]
    parts = [slice(n_rows * k // n_parts, n_rows * (k + 1) // n_parts) for k in range(n_parts)]
    others = [team.helpers.submit(work, part) for part in parts[1:]]
    team.size = 1  # the helpers are busy
    try:
        return [work(parts[0]), *(other.result() for other in others)]
    finally:
        team.size = size


def by_rows(measure: Callable[..., Floats], X: Array, *arguments: Any) -> Floats:
    """`measure(X, ...)`, which gives a number for each row."""
    return np.concatenate(in_parts(lambda part: measure(X[part], *arguments), len(X), X.size))


def filling(
    empty: Callable[..., Made], rows_at_once: int = 1
) -> Callable[[Callable[Concatenate[Made, int, int, Arguments], None]], Callable[Arguments, Made]]:
    """Makes a kernel that fills some rows of an `empty` array return the whole of it."""

    def decorate(fill: Callable[..., None]) -> Callable[..., Made]:
        @wraps(fill, updated=())
        def filled(*arguments: Any) -> Any:
            made: Any = empty(*arguments)
            n_rows = len(made) // rows_at_once
            if team.size == 1:
                fill(made, 0, n_rows, *arguments)
            else:
                in_parts(lambda at: fill(made, at.start, at.stop, *arguments), n_rows, made.size)
            return made

        return filled

    return decorate
