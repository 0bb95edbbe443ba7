"""Loading `my_file.py:name`, so that it can travel to workers and its edits are noticed."""

import hashlib
import importlib
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from distmoea.core.errors import InputError, unknown_name

_reading: list[set[Path]] = []


def is_reference(name: str) -> bool:
    return ".py:" in name or name.endswith(".py")


class UserFiles:
    """The files that a job names, relative to `folder`. Each is run once."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._loaded: dict[Path, tuple[ModuleType, str]] = {}

    def find(self, reference: str) -> tuple[Any, str]:
        """The object, and a hash of its name and of the files in its folder that made it."""
        file, colon, name = reference.rpartition(".py:")
        if not colon:
            raise InputError(f"say what to take from the file, as in {reference}:name")
        path = (self.folder / Path(f"{file}.py").expanduser()).resolve()
        if not path.is_file():
            raise InputError(f"there is no file {path}; paths start at the job file's folder")
        if path not in self._loaded:
            self._loaded[path] = _run_file(path)
        module, digest = self._loaded[path]
        if not hasattr(module, name):
            public = [known for known in vars(module) if not known.startswith("_")]
            raise InputError(f"{path.name}: {unknown_name('name', name, public)}")
        return getattr(module, name), f"{digest}:{name}"


@contextmanager
def blamed_on(what: str) -> Iterator[None]:
    """Report an exception in the user's code as theirs, with the lines that are."""
    try:
        yield
    except (Exception, SystemExit) as error:
        ours = (str(Path(__file__).parent.parent), "<frozen", contextmanager.__code__.co_filename)
        frames = [
            f for f in traceback.extract_tb(error.__traceback__) if not f.filename.startswith(ours)
        ]
        lines = "".join(traceback.format_list(frames) + traceback.format_exception_only(error))
        raise InputError(f"your {what} failed:\n{lines.rstrip()}") from error


def _run_file(path: Path) -> tuple[ModuleType, str]:
    module = ModuleType(f"_job_{path.stem}")
    module.__file__ = str(path)
    with _own_imports(path.parent, module), _files_read() as read, blamed_on(path.name):
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
        read |= {Path(str(found.__file__)) for found in _modules_in(path.parent).values()}
    beside = [file for file in read if path.parent in file.parents and file.is_file()]
    installed = (Path(sys.prefix).resolve(), Path(__file__).resolve().parent.parent)
    digest = hashlib.sha256()
    for file in sorted(beside):
        if file == path or (file.suffix != ".pyc" and not set(installed) & set(file.parents)):
            with file.open("rb") as content:
                digest.update(hashlib.file_digest(content, "sha256").digest())
    return module, digest.hexdigest()


def _modules_in(folder: Path) -> dict[str, ModuleType]:
    def is_there(name: str, module: ModuleType) -> bool:
        top, file = name.partition(".")[0], Path(vars(module).get("__file__") or "/")
        return top != "distmoea" and (file == folder / f"{top}.py" or folder / top in file.parents)

    modules = {name: m for name, m in sys.modules.items() if isinstance(m, ModuleType)}
    return {name: module for name, module in modules.items() if is_there(name, module)}


@contextmanager
def _own_imports(folder: Path, module: ModuleType) -> Iterator[None]:
    """Let the file import its neighbours afresh, and then forget them all.

    cloudpickle sends by value what it cannot find in `sys.modules`.
    """
    earlier = {name: sys.modules.pop(name) for name in _modules_in(folder)}
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    sys.path.insert(0, str(folder))
    sys.modules[module.__name__] = module
    importlib.invalidate_caches()
    try:
        yield
    finally:
        sys.dont_write_bytecode = before
        sys.path.remove(str(folder))
        for name in {module.__name__, *_modules_in(folder)}:
            del sys.modules[name]
        sys.modules.update(earlier)


@contextmanager
def _files_read() -> Iterator[set[Path]]:
    _listen_for_opened_files()
    _reading.append(set())
    try:
        yield _reading[-1]
    finally:
        _reading.pop()


@cache
def _listen_for_opened_files() -> None:
    def note(event: str, arguments: tuple[Any, ...]) -> None:
        is_named = _reading and event == "open" and isinstance(arguments[0], str | Path)
        if is_named and arguments[2] & os.O_ACCMODE == os.O_RDONLY:
            _reading[-1].add(Path(arguments[0]).resolve())

    sys.addaudithook(note)
