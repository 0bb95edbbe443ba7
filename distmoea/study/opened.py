"""Noticing which files are opened, by Python and by compiled code or other programs."""

import ctypes
import os
import struct
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

# Of Linux's inotify.
_ACCESS, _MODIFY, _CLOSE_WRITE, _OPEN, _CREATE, _OVERFLOW = 0x1, 0x2, 0x8, 0x20, 0x100, 0x4000
_EVENT = struct.Struct("iIII")
_WRITING = os.O_WRONLY | os.O_APPEND | os.O_TRUNC | os.O_CREAT

_listeners: list["Opened"] = []


class Opened:
    """The files opened so far. Python names its own exactly; the system tells of any process's."""

    def __init__(self, places: Iterable[Path]) -> None:
        self.read_only: set[str] = set()
        self.updatable: set[str] = set()
        self.written: set[str] = set()
        self._events: defaultdict[Path, int] = defaultdict(int)
        self._places: dict[int, Path] = {}
        self._descriptor = -1
        # False where the system cannot tell, or has lost count.
        self.complete = self._watch(list(places))

    def read_by_anyone(self) -> set[Path]:
        """In the watched places. Reading through a memory map shows only as an opening."""
        return {
            path
            for path, seen in self._events.items()
            if not seen & _CREATE
            and str(path) not in self.written
            and (seen & _ACCESS or not seen & (_MODIFY | _CLOSE_WRITE))
        }

    def _take_news(self) -> None:
        with suppress(BlockingIOError):
            while self._descriptor >= 0:
                news, start = os.read(self._descriptor, 2**16), 0
                while start < len(news):
                    place, seen, _, length = _EVENT.unpack_from(news, start)
                    start += _EVENT.size + length
                    self.complete &= not seen & _OVERFLOW
                    if place in self._places:
                        name = os.fsdecode(news[start - length : start].rstrip(b"\0"))
                        self._events[self._places[place] / name] |= seen

    def close(self) -> None:
        self._take_news()
        if self._descriptor >= 0:
            os.close(self._descriptor)
        self._descriptor = -1

    def _watch(self, places: list[Path]) -> bool:
        if sys.platform != "linux":
            return False
        libc = ctypes.CDLL(None)
        self._descriptor = libc.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC)
        wanted = _ACCESS | _MODIFY | _CLOSE_WRITE | _OPEN | _CREATE
        watches = [libc.inotify_add_watch(self._descriptor, bytes(one), wanted) for one in places]
        self._places = {n: one for n, one in zip(watches, places, strict=True) if n >= 0}
        return all(n >= 0 for n in watches)


@contextmanager
def watching(places: Iterable[Path]) -> Iterator[Opened]:
    """Note all that Python opens, and all that anything opens of these files and folders."""
    _listen_to_python()
    _listeners.append(opened := Opened(places))
    try:
        yield opened
    finally:
        _listeners.remove(opened)
        opened.close()


@cache
def _listen_to_python() -> None:
    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if not _listeners or event not in ("open", "sqlite3.connect"):
            return
        flags = arguments[2] if event == "open" else os.O_RDWR
        kind = "written" if flags & _WRITING else "updatable" if flags & os.O_RDWR else "read_only"
        with suppress(TypeError, OSError):  # a descriptor, or the current folder is gone
            getattr(_listeners[-1], kind).add(str(Path(os.fsdecode(arguments[0])).absolute()))

    sys.addaudithook(note)
