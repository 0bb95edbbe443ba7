"""Telling objects from a notebook apart by what they do, in any process.

A pickle will not do: it holds the names of cells, line numbers, and sets in any order.
"""

import copyreg
import dis
import functools
import hashlib
import pickle
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import pydantic

from distmoea.core.errors import InputError
from distmoea.core.problem import Problem
from distmoea.study.inputs import installed_places

# What using an object leaves in it, or Python in a class.
_TRACES = ("_has_answered", "scoring_front", "__slotnames__", "_abc_impl")
_ABOUT_SOURCE = ("__doc__", "__firstlineno__", "__module__", "__dict__", "__weakref__")
_ATOMS = (type(None), bool, int, float, complex, str, bytes, type(Ellipsis), type(NotImplemented))


class Fingerprint:
    """A hash of a value, with all of the user's own code and data that it refers to.

    `modules` are the user's own among them, and `texts` the strings.
    """

    def __init__(self, value: Any) -> None:
        self.modules: set[str] = set()
        self.texts: set[str] = set()
        self._done: dict[int, tuple[Any, bytes]] = {}  # the value is kept so that its id stays
        self.digest = self._hash(value).hex()

    def _hash(self, value: Any) -> bytes:
        if isinstance(value, _ATOMS):
            self.texts.update([value] if isinstance(value, str) else [])
            return hashlib.sha256(ascii(value).encode()).digest()
        if id(value) not in self._done:
            self._done[id(value)] = value, b"in a cycle"
            parts = b"".join(map(self._hash, self._parts(value)))
            self._done[id(value)] = value, hashlib.sha256(parts).digest()
        return self._done[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        if type(value) in (list, tuple):
            return [type(value).__name__, *value]
        if type(value) in (set, frozenset):
            return ["set", *sorted(self._hash(one) for one in sorted(value, key=repr))]
        if type(value) is dict:
            return ["dict", *value.items()]
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return [str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()]
        if isinstance(value, CodeType):
            return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
        if isinstance(value, ModuleType):
            return [_members(value) if self._is_users(value.__name__) else value.__name__]
        if isinstance(value, FunctionType | type) and self._is_importable(value):
            return [value.__module__, value.__qualname__]
        if isinstance(value, FunctionType):
            return _function_parts(value)
        if isinstance(value, type) and issubclass(value, pydantic.BaseModel):
            return [repr(value.model_fields)]
        if isinstance(value, type):
            return [value.__bases__, _members(value)]
        return self._object_parts(value)

    def _object_parts(self, value: Any) -> list[Any]:
        if isinstance(value, property):
            return [value.fget]
        if isinstance(value, functools.cached_property):
            return [value.func]
        if callable(value) and isinstance(
            wrapped := getattr(value, "__wrapped__", 0), FunctionType
        ):
            return [wrapped]  # a cache, a compiled function, or a static or class method
        if isinstance(value, Problem) or _is_pymoos_problem(value):
            state: Any = value.__getstate__() if isinstance(value, Problem) else vars(value)
            unused = (*_TRACES, "cache") if _is_pymoos_problem(value) else _TRACES
            return [type(value), {k: v for k, v in dict(state).items() if k not in unused}]
        try:
            reducer: Any = copyreg.dispatch_table.get(type(value))
            reduced = reducer(value) if reducer else value.__reduce_ex__(4)
        except (TypeError, pickle.PickleError):
            return [type(value).__qualname__]  # it cannot travel either, and is refused for that
        if isinstance(reduced, str):
            return [reduced]
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]

    def _is_importable(self, value: Any) -> bool:
        if self._is_users(value.__module__):
            return False
        return not isinstance(value, FunctionType) or "<" not in value.__qualname__

    def _is_users(self, name: str | None) -> bool:
        if name == "__main__" or name not in sys.modules:
            return True
        file = vars(sys.modules[name]).get("__file__")
        if not file or not set(installed_places()).isdisjoint(Path(file).resolve().parents):
            return False
        self.modules.add(name)
        return True


def fingerprint(value: Any) -> Fingerprint:
    try:
        return Fingerprint(value)
    except RecursionError:
        raise InputError(
            "this object is nested too deeply; put it in a file, as my.py:name"
        ) from None


def _is_pymoos_problem(value: Any) -> bool:
    return any(kind.__module__ == "pymoo.core.problem" for kind in type(value).__mro__)


def _members(owner: Any) -> dict[str, Any]:
    unused = _TRACES + _ABOUT_SOURCE
    is_module = isinstance(owner, ModuleType)
    return {
        name: member
        for name, member in sorted(vars(owner).items())
        if name not in unused and not (is_module and name.startswith("__"))
    }


def _function_parts(function: FunctionType) -> list[Any]:
    names = sorted(set(_globals_in(function.__code__)) & function.__globals__.keys())
    cells = []
    for cell in function.__closure__ or ():
        try:
            cells.append(cell.cell_contents)
        except ValueError:
            cells.append("an empty cell")
    used = [function.__globals__[name] for name in names]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, cells, used]


def _globals_in(code: CodeType) -> Iterator[str]:
    loads = ("LOAD_GLOBAL", "LOAD_NAME")
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in loads)
    for inner in code.co_consts:
        yield from _globals_in(inner) if isinstance(inner, CodeType) else ()
