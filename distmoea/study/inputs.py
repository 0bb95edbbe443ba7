"""Telling the data that a user's code reads from the other files that are opened meanwhile."""

import ast
import hashlib
import os
import re
import site
import sys
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Self

from distmoea.study.opened import Opened, watching

_CLOCK_TICK = 0.02  # files' times come from a coarse clock
_MOST_FOLDERS = 1000
_MOST_TEXT_BYTES = 2**18
_SETTINGS = (".cfg", ".conf", ".ini", ".json", ".toml", ".txt", ".yaml", ".yml")
# The marks of a results folder and of an environment, which hold no user's data.
_MARKS = ("study.json", "pyvenv.cfg", "conda-meta")
_SYSTEM = ("/bin", "/dev", "/etc", "/lib", "/proc", "/sbin", "/sys", "/usr")


@dataclass(frozen=True)
class Inputs:
    """Where the code of a file in `folder` may read.

    `texts` are the strings in that code, its parameters and its settings. The system does not say
    who opened a file, so one that Python did not open counts only if these spell it out.
    """

    folder: Path
    texts: frozenset[str] = frozenset()
    # Those that are part of the problem's identity already.
    counted: frozenset[Path] = frozenset()

    def spelling(self, texts: Iterable[str]) -> Self:
        short = (text for text in texts if 0 < len(text) < 2000 and "\0" not in text)
        return replace(self, texts=self.texts.union(short))

    def places(self) -> Iterator[Path]:
        """The folders to watch, and the files that are links out of them."""
        waiting = deque([self.folder])
        for _ in range(_MOST_FOLDERS):
            if not waiting:
                break
            folder, entries = waiting.popleft(), []
            with suppress(OSError):
                entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
            if folder == self.folder or not any(entry.name in _MARKS for entry in entries):
                yield folder
                for entry in entries:
                    with suppress(OSError):
                        if entry.is_dir() and not entry.name.startswith((".", "__")):
                            waiting.append(Path(entry))
                        elif entry.is_symlink() and entry.is_file():
                            yield Path(entry)
        yield from sorted(self._folders_elsewhere())

    def read(self, opened: Opened) -> set[Path]:
        """The user's files among those that were opened for reading."""
        by_python = set(map(Path, opened.read_only | (opened.updatable - opened.written)))
        certain = {file for file in by_python if self.folder in file.resolve().parents}
        others = opened.read_by_anyone()
        if not opened.complete:
            others |= {file for place in self.places() for file in _files_in(place)}
        spelt = {file for file in (by_python | others) - certain if self._spells(file)}
        found = (file.resolve() for file in certain | spelt)
        return {file for file in found if file.is_file() and self._is_data(file)}

    def _spells(self, file: Path) -> bool:
        if file.name in self._words or file.name.endswith(self._endings):
            return True
        if self.folder not in file.parents:
            return False
        return not self._words.isdisjoint([file.stem, *file.relative_to(self.folder).parts])

    def _is_data(self, file: Path) -> bool:
        foreign = [
            *installed_places(),
            *(() if self.folder in file.parents else map(Path, _SYSTEM)),
        ]
        scratch = file.name.endswith((".pyc", "-shm", "-journal"))
        return not scratch and set(foreign).isdisjoint(file.parents)

    @cached_property
    def _words(self) -> set[str]:
        parts = {part for text in self.texts for part in re.split(r"[/\\]", text)}
        return parts | {word for part in parts for word in re.findall(r"[\w.*-]+", part)}

    @cached_property
    def _endings(self) -> tuple[str, ...]:
        """What is left of a name that is computed or a pattern, such as ".csv" or "_2024.csv"."""
        rests = (word.rpartition("*")[2] for word in self._words)
        return tuple(rest for rest in rests if re.fullmatch(r"([_-][\w.-]*)?\.\w+", rest))

    def _folders_elsewhere(self) -> set[Path]:
        found = set()
        for text in self.texts:
            for start in (self.folder, self.folder.parent, Path.cwd()):
                with suppress(OSError, RuntimeError, ValueError):
                    if (path := (start / Path(text).expanduser()).resolve()).exists():
                        found.add(path if path.is_dir() else path.parent)
        return {path for path in found if not path.is_relative_to(self.folder)}


@contextmanager
def files_read(inputs: Inputs | None) -> Iterator[set[Path]]:
    """A set that is filled at the end with the further files that were read and did not change."""
    found: set[Path] = set()
    if inputs is None:
        yield found
        return
    began = time.time()
    with watching(inputs.places()) as opened:
        yield found
    for file in inputs.read(opened) - inputs.counted:
        with suppress(OSError):
            if not began - _CLOCK_TICK < file.stat().st_mtime <= time.time() + _CLOCK_TICK:
                found.add(file)


def texts_in(file: Path) -> list[str]:
    """The strings of a Python file, or the words of a small file of settings."""
    with suppress(OSError, SyntaxError, ValueError):
        if file.suffix == ".py":
            nodes = ast.walk(ast.parse(file.read_bytes()))
            values = (node.value for node in nodes if isinstance(node, ast.Constant))
            return [value for value in values if isinstance(value, str)]
        if file.suffix in _SETTINGS and file.stat().st_size < _MOST_TEXT_BYTES:
            return re.findall(r"[\w./~-]*\w\.[A-Za-z]\w*", file.read_text(encoding="utf-8"))
    return []


def content_hash(file: Path) -> bytes:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").digest()


def _files_in(place: Path) -> list[Path]:
    try:
        return list(place.iterdir())
    except OSError:
        return [place]


@cache
def installed_places() -> list[Path]:
    prefixes = {sys.prefix, *site.getsitepackages(), site.getusersitepackages()}
    libraries = [Path(os.__file__).parent, Path(__file__).parent.parent]
    return [path.resolve() for path in (*map(Path, prefixes), *libraries)]
