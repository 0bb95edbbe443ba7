"""Where compiled kernels are kept. Loading one runs it, so no other user may write there."""

import os
import stat
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_WRITABLE_BY_OTHERS = stat.S_IWGRP | stat.S_IWOTH
_OPEN_TO_OTHERS = stat.S_IRWXG | stat.S_IRWXO
_INSTALLED = Path(__file__).resolve().parent


def cache_folder(content: str, chosen: str = "") -> Path | None:
    """This user's folder for `content`, which names its version, or None if no place will do.

    `chosen` is the value of NUMBA_CACHE_DIR, which is tried first unless it is empty.
    """
    name = f"distmoea-{content}-{_user()}"
    if chosen:
        try:
            return _private_folder(Path(chosen), name)
        except OSError as error:
            warnings.warn(f"distmoea does not use NUMBA_CACHE_DIR: {error}", stacklevel=2)
    for place in _usual_places():
        with suppress(OSError):
            return _private_folder(place, name)
    return None


def _usual_places() -> Iterator[Path]:
    yield _INSTALLED / "__pycache__"
    if (users_cache := Path(os.environ.get("XDG_CACHE_HOME", ""))).is_absolute():
        yield users_cache
    with suppress(RuntimeError):  # a container's user may have no home
        if Path.home().is_dir():
            yield Path.home() / ".cache"
    with suppress(FileNotFoundError):
        yield Path(tempfile.gettempdir())


def _private_folder(place: Path, name: str) -> Path:
    """Make or find `place`/`name`. Raises OSError unless we, and only we, can write there."""
    place = Path(os.path.realpath(place))
    for parent in reversed([place, *place.parents]):
        parent.mkdir(0o755, exist_ok=True)
        # Whoever can write to the install could as well change its source.
        if not place.is_relative_to(_INSTALLED) and _lets_others_replace_entries(parent):
            raise PermissionError(f"other users can write to {parent}")
    folder = place / name
    folder.mkdir(0o700, exist_ok=True)
    status = folder.lstat()  # a link is refused: its own mode is open to all
    if _has_owners() and (status.st_uid != _user() or status.st_mode & _OPEN_TO_OTHERS):
        raise PermissionError(f"{folder} is open to other users")
    with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
        probe.write(b"0")  # a full disk or quota still takes an empty file
    return folder


def _lets_others_replace_entries(folder: Path) -> bool:
    status = folder.lstat()
    shared = status.st_mode & _WRITABLE_BY_OTHERS and not status.st_mode & stat.S_ISVTX
    return _has_owners() and (bool(shared) or status.st_uid not in (0, _user()))


def _has_owners() -> bool:
    """On Windows modes say nothing, and the usual places are the user's own."""
    return hasattr(os, "geteuid")


def _user() -> int:
    return os.geteuid() if _has_owners() else 0
