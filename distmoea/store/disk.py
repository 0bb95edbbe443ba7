"""Changing files so that a crash, a reader or a second writer does no harm, on any system."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 1, 2)


@contextmanager
def atomically(path: Path, durably: bool = True) -> Iterator[Path]:
    """A temporary name, which pandas and DuckDB pass over, that becomes `path` once it is whole."""
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        yield temporary
        if durably:
            with temporary.open("r+b") as file:  # Windows syncs only what is open for writing
                os.fsync(file.fileno())
        move(temporary, path)
        if durably:
            sync_folder(path.parent)
    finally:
        temporary.unlink(missing_ok=True)


def sync_folder(folder: Path) -> None:
    with suppress(OSError):  # not every file system can
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def move(source: Path, target: Path) -> None:
    _patiently(lambda: source.replace(target))


def remove(path: Path) -> None:
    _patiently(lambda: path.unlink(missing_ok=True))


def _patiently(change: Callable[[], object]) -> None:
    """Windows refuses to replace or remove a file while any thread or program reads it."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            change()
            return
        time.sleep(pause)
    change()


@contextmanager
def locked(path: Path, *, wait: bool = False) -> Iterator[bool]:
    """Whether this process now holds the lock. The system frees it however the process ends."""
    import filelock  # slow to import, and readers need none

    if not os.access(path if path.exists() else path.parent, os.W_OK):
        path.touch()  # for the error, which would below be taken for a lack of locks
    lock, held = filelock.FileLock(path, thread_local=False), True
    try:
        lock.acquire(blocking=wait)
    except filelock.Timeout:
        held = False
    except (OSError, NotImplementedError):  # some network file systems have no locks
        pass
    try:
        yield held
    finally:
        lock.release()
