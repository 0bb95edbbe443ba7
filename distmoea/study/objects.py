"""A job as a dict, whose entries may be objects."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from distmoea.algorithms import ALGORITHMS
from distmoea.algorithms.islands import Islands
from distmoea.core.algorithm import Algorithm
from distmoea.problems import PROBLEMS
from distmoea.problems.builtin import BuiltinProblem
from distmoea.study.user_code import UserFiles


class DictSource:
    """Its `data` is that of a job file: `files` has taken the objects, and given them names."""

    name, path = "study", "the job"

    def __init__(self, job: Mapping[str, Any]) -> None:
        self.files, self.warnings = UserFiles(Path()), list[str]()
        self.data = {key: _plain(key, value) for key, value in job.items()}
        for key in ("algorithms", "problems"):
            if isinstance(entries := self.data.get(key), list):
                self.data[key] = [self._entry(entry) for entry in entries]

    def where(self, place: tuple[str | int, ...], _key: str | None) -> str:
        return f"job{''.join(f'[{part!r}]' for part in place)}"

    def _entry(self, given: Any) -> Any:
        if isinstance(given, str | int | float | None):
            return given
        entry = dict(given) if isinstance(given, dict) else {"name": given}
        name: Any = entry.get("name")
        if isinstance(name, Islands):
            name, entry["islands"] = name.algorithm, name.params.model_dump()
        if _is_built_in(name) and "params" not in entry:
            changed = name.params.model_dump(exclude_defaults=True)
            return entry | {"name": name.name, "params": changed}
        if isinstance(name, list):
            return entry | {"name": [self._named(one) for one in name]}
        return entry if name is None else entry | {"name": self._named(name)}

    def _named(self, given: Any) -> str:
        return given if isinstance(given, str) else self.files.take(given)


def _is_built_in(given: Any) -> bool:
    """Such an object makes the same runs as its name."""
    if not isinstance(given, Algorithm | BuiltinProblem):
        return False
    registry = ALGORITHMS if isinstance(given, Algorithm) else PROBLEMS
    return given.name in registry and type(given) is registry[given.name]


def _plain(key: str, value: Any) -> Any:
    """Any sequence of ours is a list, and a path is text. Parameters may be anything."""
    if isinstance(value, Mapping):
        return {name: one if key == "params" else _plain(name, one) for name, one in value.items()}
    if isinstance(value, np.ndarray) and key in ("seeds", "n_var", "n_obj", "reference_point"):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain("", one) for one in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value
