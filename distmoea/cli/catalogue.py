"""`distmoea list`."""

import inspect
import textwrap
from collections import defaultdict
from typing import get_args

from distmoea.algorithms import ALGORITHMS
from distmoea.cli.output import command, print_table
from distmoea.core import units
from distmoea.core.algorithm import Algorithm
from distmoea.core.errors import InputError, unknown_name
from distmoea.core.parameters import Parameters
from distmoea.problems import PROBLEMS
from distmoea.problems.builtin import BuiltinProblem


def list_all() -> None:
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for name, location in ALGORITHMS.locations.items():  # which spares importing them all
        groups[f"{location.partition('.')[0].replace('_', '-')} methods"].append(name)
    groups["other libraries"] = ["pymoo:NSGA2", "optuna:TPESampler", "..."]
    for name in PROBLEMS.names():
        groups["applications" if name.startswith("sparse-") else "test problems"].append(name)
    for title, names in groups.items():
        lines = textwrap.wrap(" ".join(names), 59, break_on_hyphens=False)
        print(f"{title:<21}" + f"\n{'':<21}".join(lines))
    print(f"\nFor its source, parameters and limits: {command('list', 'NAME')}")


def describe(name: str) -> None:
    if name not in ALGORITHMS and name not in PROBLEMS:
        raise InputError(unknown_name("name", name, ALGORITHMS.names() + PROBLEMS.names()))
    kind = ALGORITHMS[name] if name in ALGORITHMS else PROBLEMS[name]
    print(f"{kind.name}\n\n{inspect.getdoc(kind)}\n")
    for title, text in facts(kind).items():
        print(f"{title}: {text}")
    if rows := parameter_rows(kind.Parameters):
        print()
        print_table(["parameter", "default", "meaning"], rows, wrap=True)


def facts(kind: type[Algorithm] | type[BuiltinProblem]) -> dict[str, str]:
    if not issubclass(kind, Algorithm):
        return {"Source": kind.citation}
    traits = {"Supports": _supports(kind), "Units": units.describe(kind.depends_on)}
    return {"Source": kind.citation, "Family": kind.family} | traits


def parameter_rows(record: type[Parameters]) -> list[list[str]]:
    rows = []
    for key, field in record.model_fields.items():
        choices = [choice for choice in get_args(field.annotation) if isinstance(choice, str)]
        meaning = f"{field.description}" + (f" [{', '.join(choices)}]" if choices else "")
        default = "required" if field.is_required() else field.default
        rows.append([key, "" if default is None else str(default), meaning])
    return rows


def _supports(kind: type[Algorithm]) -> str:
    kinds = [name for name in ("real", "integer", "binary") if name in kind.variable_kinds]
    return ", ".join(kinds + ["constraints"] * kind.handles_constraints) + (
        f"; needs {kind.needs.replace('_', ' ')}" if kind.needs else ""
    )
