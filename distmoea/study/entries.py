"""The entries of a job file's `algorithms` and `problems`, expanded into what they stand for."""

import inspect
import itertools
import math
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np
import pydantic

from distmoea.algorithms import ALGORITHMS, guests
from distmoea.algorithms.islands import Islands
from distmoea.core.algorithm import Algorithm
from distmoea.core.errors import InputError, unknown_name
from distmoea.core.parameters import ParameterError, Parameters, setting
from distmoea.problems import PROBLEMS
from distmoea.problems.own.adapters import as_problem
from distmoea.study import quoted, resolve
from distmoea.study.spec import Instance, Method, digest
from distmoea.study.user_code import UserFiles, is_reference

_RANGE = re.compile(r"([a-z]+)(\d\d?) ?(?:-|\u2013|\.\.) ?\1?(\d\d?)")
_SIZES = ("n_var", "n_obj")
# Released job files pass these to factories.
_SHARED_KEYS = ("timeout", "resources", "start", "seconds", "threads")


class Entry(Parameters):
    """A name, or several, with parameters. A list of values sweeps that parameter."""

    name: str | list[str] = setting(..., "what to run")
    label: str | None = setting(None, "its name in tables", min_length=1, max_length=200)
    params: dict[str, Any] = setting({}, "its parameters")

    @pydantic.model_validator(mode="after")
    def _no_empty_sweep(self) -> "Entry":
        for key, values in self._axes().items():
            if not values:
                raise ValueError(f"{key} is an empty list; give at least one value")
        return self

    def _axes(self) -> dict[str, list[Any]]:
        given = self.params | {"name": self.name}
        return {key: value if isinstance(value, list) else [value] for key, value in given.items()}

    def n_points(self) -> int:
        return math.prod(map(len, self._axes().values()))

    def points(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """Every combination of a name and parameter values."""
        axes = self._axes()
        names = axes.pop("name")
        for name, *values in itertools.product(names, *axes.values()):
            yield name, dict(zip(axes, values, strict=True))

    def label_of(self, name: str, params: Mapping[str, Any]) -> str:
        """The name with the parameters given, or the user's label with those that vary."""
        axes = self._axes()
        shown = [f"{k}={v}" for k, v in params.items() if not self.label or len(axes[k]) > 1]
        if self.label and len(axes["name"]) > 1:
            shown.insert(0, name)
        return (self.label or name) + (f"[{','.join(shown)}]" if shown else "")


class AlgorithmEntry(Entry):
    islands: Any = setting(None, "a count, or the parameters of the island model")


class ProblemEntry(Entry):
    reference_point: list[float] | None = setting(None, "for HV, where no front is known")
    evaluators: Any = setting(None, "overrides the job's")
    resources: Any = setting(None, "overrides the job's")
    timeout: Any = setting(None, "overrides the job's")
    threads: Any = setting(None, "overrides the job's")
    start: Any = setting(None, "overrides the job's")
    seconds: Any = setting(None, "overrides the job's")
    population: Any = setting(None, "overrides the job's")
    evaluations: Any = setting(None, "overrides the job's")


def algorithm_entry(fields: dict[str, Any]) -> AlgorithmEntry:
    name = fields.get("name")
    if isinstance(name, str) and name in ALGORITHMS:
        for key in fields.keys() & ALGORITHMS[name].Parameters.model_fields.keys():
            raise ParameterError(f"write parameters as params: {{{key}: ...}}", key)
    return AlgorithmEntry.checked("", fields)


def problem_entry(fields: dict[str, Any], for_factory: Collection[str] = ()) -> ProblemEntry:
    """A problem's parameters may stand beside its name."""
    ours = ProblemEntry.model_fields.keys() - set(for_factory)
    own = {key: value for key, value in fields.items() if key in ours}
    loose = {key: value for key, value in fields.items() if key not in own}
    if "name" not in own:
        raise InputError("name is required, as in {name: smop1, n_var: 1000}")
    entry = quoted.checked(ProblemEntry, own)
    names = entry.name if isinstance(entry.name, list) else [entry.name]
    names = [one for name in names for one in _spelt_out(name)]
    return quoted.checked(ProblemEntry, own | {"name": names, "params": entry.params | loose})


def _spelt_out(name: str) -> list[str]:
    """
    >>> _spelt_out("ZDT3-6"), _spelt_out("uf9-uf11")
    (['zdt3', 'zdt4', 'zdt6'], ['uf9', 'uf10', 'uf11'])
    """
    if name in PROBLEMS or not (match := _RANGE.fullmatch(name.lower())):
        return [name]
    first, last = sorted(map(int, match.group(2, 3)))
    names = {number: f"{match[1]}{number}" for number in range(first, last + 1)}
    return [one for number, one in names.items() if one in PROBLEMS or number in (first, last)]


def keys_for_factory(entry: ProblemEntry, files: UserFiles) -> list[str]:
    """The keys beside the name that the user's factory takes as parameters of its own."""
    keys = [key for key in _SHARED_KEYS if key in entry.model_fields_set - entry.params.keys()]
    names = dict.fromkeys(name for name, _ in entry.points() if keys and is_reference(name))
    found = [files.find(name).value for name in names]
    factories = [one for one in found if as_problem(one) is None and callable(one)]
    return [key for key in keys if any(_takes(factory, key) for factory in factories)]


def _takes(factory: Any, key: str) -> bool:
    try:
        inspect.signature(factory).bind_partial(**{key: None})
    except (TypeError, ValueError):
        return False
    return True


def method(entry: AlgorithmEntry, files: UserFiles, name: str, params: dict[str, Any]) -> Method:
    is_own = is_reference(name)
    kind = files.find(name).value if is_own else guests.is_name(name) or ALGORITHMS[name]
    if isinstance(kind, type) and issubclass(kind, Algorithm):
        params = quoted.unquoted(kind.Parameters, params)
    made = resolve.method(name, params, files)
    made = replace(made, label=entry.label_of(made.label, params))
    return made if entry.islands is None else _on_islands(made, entry)


def _on_islands(method: Method, entry: AlgorithmEntry) -> Method:
    model = quoted.counted(Islands.Parameters, "islands", entry.islands)
    return Method(
        method.label if entry.label else f"{method.label} x{model.count}",
        method.name,
        Islands(method.algorithm, **model.model_dump()),
        method.params | {f"islands.{key}": value for key, value in model.model_dump().items()},
        digest([method.identity, Islands.revision, model.model_dump(exclude_defaults=True)]),
    )


def instance(entry: ProblemEntry, files: UserFiles, name: str, params: dict[str, Any]) -> Instance:
    shown = params
    if not is_reference(name):
        fields = PROBLEMS[name].Parameters.model_fields
        known = [*fields, *ProblemEntry.model_fields]
        if unknown := [key for key in params if key not in fields]:
            raise ParameterError.of({key: unknown_name("key", key, known) for key in unknown})
        params = quoted.unquoted(PROBLEMS[name].Parameters, params)
        shown = {key: value for key, value in params.items() if not _is(value, fields[key].default)}
    made = resolve.instance(name, params, files)
    shown = {key: value for key, value in shown.items() if key not in _SIZES}
    if isinstance(shown.get("dataset"), str):
        shown["dataset"] = PurePath(shown["dataset"]).name.partition(".")[0]
    point = _reference_point(entry, made)
    return replace(made, label=entry.label_of(made.label, shown), reference_point=point)


def _is(value: Any, default: Any) -> bool:
    return isinstance(value, str | int | float | None) and value == default


def _reference_point(entry: ProblemEntry, instance: Instance) -> tuple[float, ...] | None:
    if entry.reference_point is None:
        return None
    if len(entry.reference_point) != instance.problem.n_obj:
        raise ParameterError(f"give {instance.problem.n_obj} numbers", "reference_point")
    if instance.problem.reference_front() is not None:
        raise ParameterError("this problem's front sets HV's box; remove it", "reference_point")
    return tuple(instance.problem._goals.flipped(np.array(entry.reference_point)).tolist())


def as_mapping(given: Any) -> dict[str, Any]:
    if isinstance(given, str):
        return {"name": given}
    if not isinstance(given, dict):
        raise InputError(f"expected a name or {{name: ...}}, not {given!r}")
    return given
