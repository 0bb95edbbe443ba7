"""Keeping a generation's freed arrays for the next."""

import ctypes
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

# The parameters of glibc's mallopt.
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _MMAP_MAX = -1, -3, -4
_KEEPING = {_MMAP_MAX: 0, _TRIM_THRESHOLD: -1}
# Where glibc settles by itself once a large block has been freed.
_USUAL = {_MMAP_MAX: 65536, _TRIM_THRESHOLD: 64 * 2**20, _MMAP_THRESHOLD: 32 * 2**20}


@contextmanager
def keeping_freed_memory() -> Iterator[None]:
    """Stop glibc from returning large arrays to the system, only to fault them in again.

    With 100,000 variables that would take longer than the search itself.
    """
    _configure(_KEEPING)
    try:
        yield
    finally:
        _configure(_USUAL)


def _configure(settings: dict[int, int]) -> None:
    if library := _glibc():
        for parameter, value in settings.items():
            library.mallopt(parameter, value)


@cache
def _glibc() -> ctypes.CDLL | None:
    return ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
