"""Loading `my_file.py:name`, so that it can travel to workers and its edits are noticed."""

import hashlib
import importlib
import itertools
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any

from distmoea.algorithms import guests
from distmoea.core.algorithm import Algorithm
from distmoea.core.errors import InputError, unknown_name
from distmoea.core.noise import fixed_seeds, global_state, set_global_state
from distmoea.core.problem import Problem
from distmoea.problems.own.adapters import as_problem
from distmoea.study.fingerprint import fingerprint
from distmoea.study.inputs import Inputs, content_hash, texts_in
from distmoea.study.opened import watching

_OBJECT = "<object"


def is_reference(name: str) -> bool:
    """Whether it names the user's own code: a file's, or an object that `UserFiles` has taken."""
    return ".py:" in name or name.endswith(".py") or name.startswith(_OBJECT)


def short_name(reference: str) -> str:
    return (
        reference.partition(">:")[2]
        if reference.startswith(_OBJECT)
        else reference.rpartition(":")[2]
    )


@dataclass(frozen=True)
class Found:
    """An object of the user's. `origin` hashes its name and the files that made it."""

    value: Any
    origin: str
    inputs: Inputs


@dataclass(frozen=True)
class _Loaded(Found):
    """A module, and the state of the global generators if it has seeded or used them."""

    random_state: bytes | None


class UserFiles:
    """The files that a job names, relative to `folder`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._loaded: dict[Path, _Loaded] = {}
        self._objects: dict[str, Found] = {}
        # The user's own that those objects refer to. Workers may be unable to import them.
        self.modules: set[str] = set()

    def take(self, value: Any) -> str:
        """A reference to an object that is in no file. It ends in its name, as the others do."""
        value = as_problem(value) or value
        own = value.name if isinstance(value, Problem | Algorithm) else None
        name = str(own or getattr(value, "__name__", type(value).__name__)).strip("<>")
        name = f"pymoo:{name}" if guests.adopted(value) else name
        places = (f"{_OBJECT}{f' {n}' * (n > 1)}>:{name}" for n in itertools.count(1))
        reference = next(one for one in places if one not in self._objects)
        made = fingerprint(value)
        self.modules |= made.modules
        inputs = Inputs(self.folder.resolve()).spelling(made.texts)
        self._objects[reference] = Found(value, made.digest, inputs)
        return reference

    def find(self, reference: str) -> Found:
        if reference in self._objects:
            return self._objects[reference]
        path, name = self._locate(reference)
        if path not in self._loaded:
            self._loaded[path] = _run_file(path)
        loaded = self._loaded[path]
        if not hasattr(loaded.value, name):
            public = [known for known in vars(loaded.value) if not known.startswith("_")]
            raise InputError(f"{path.name}: {unknown_name('name', name, public)}")
        return Found(getattr(loaded.value, name), f"{loaded.origin}:{name}", loaded.inputs)

    def call(self, reference: str, params: dict[str, Any]) -> Found:
        """What a factory makes of `params`. The files that it reads join its origin."""
        if given := self._objects.get(reference):
            with blamed_on(f"{short_name(reference)}, called to make the problem,"), fixed_seeds():
                return self.find(self.take(given.value(**params)))
        factory, (path, _) = self.find(reference), self._locate(reference)
        loaded = self._loaded[path]
        # Random data must be the same at every start, whichever entries come before.
        with (
            blamed_on(f"{reference}, called to make the problem,"),
            fixed_seeds(repr(sorted(params.items()))),
        ):
            if loaded.random_state:
                set_global_state(loaded.random_state)
            made, inputs = _observed(
                lambda: factory.value(**params),
                loaded.value,
                factory.inputs.spelling(_texts_of(params)),
            )
        if not (read := inputs.counted - factory.inputs.counted):
            return Found(made, factory.origin, inputs)
        # The file may keep what it has read, and the next call would then seem to read nothing.
        del self._loaded[path]
        return Found(made, f"{factory.origin}:{_digest(read)}", inputs)

    def _locate(self, reference: str) -> tuple[Path, str]:
        file, colon, name = reference.rpartition(".py:")
        if not colon:
            raise InputError(f"say what to take from the file, as in {reference}:name")
        path = (self.folder / Path(f"{file}.py").expanduser()).resolve()
        if not path.is_file():
            raise InputError(f"there is no file {path}; paths start at the job file's folder")
        return path, name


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


def _run_file(path: Path) -> _Loaded:
    module = ModuleType(f"_job_{path.stem}")
    module.__file__ = str(path)
    with blamed_on(path.name), fixed_seeds():
        before = global_state()
        _, inputs = _observed(
            lambda: exec(compile(path.read_bytes(), path, "exec"), vars(module)),
            module,
            Inputs(path.parent, counted=frozenset({path})).spelling(texts_in(path)),
        )
        after = global_state()
    return _Loaded(module, _digest(inputs.counted), inputs, None if after == before else after)


def _observed(work: Callable[[], Any], module: ModuleType, inputs: Inputs) -> tuple[Any, Inputs]:
    """The value of `work`, and `inputs` with the modules and the data that it has read."""
    with _own_imports(inputs.folder, module), watching(inputs.places()) as opened:
        value = work()
        opened.read_only |= {str(one.__file__) for one in _modules_in(inputs.folder).values()}
    # Modules and settings may name further files.
    inputs = inputs.spelling(text for file in inputs.read(opened) for text in texts_in(file))
    return value, replace(inputs, counted=inputs.counted | inputs.read(opened))


def _digest(files: frozenset[Path]) -> str:
    return hashlib.sha256(b"".join(map(content_hash, sorted(files)))).hexdigest()


def _texts_of(value: Any) -> list[str]:
    if isinstance(value, dict | list):
        parts = value.values() if isinstance(value, dict) else value
        return [text for part in parts for text in _texts_of(part)]
    return [value] if isinstance(value, str) else []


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
