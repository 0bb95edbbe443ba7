"""`distmoea list`."""

import inspect
from typing import get_args

from distmoea.algorithms import ALGORITHMS
from distmoea.cli.output import command, print_table
from distmoea.core import units
from distmoea.core.algorithm import Algorithm
from distmoea.core.errors import InputError, unknown_name
from distmoea.problems import PROBLEMS


def list_all() -> None:
    for name in ALGORITHMS.names():
        kind = ALGORITHMS[name]
        print(f"{name} ({kind.family}; {_supports(kind)})\n    {_headline(kind)}")
        print(f"    Source: {kind.citation}")
        if parameters := ", ".join(kind.Parameters.model_fields):
            print(f"    Parameters: {parameters}")
    print("pymoo:NSGA2, optuna:TPESampler, ...\n    Any such class, if its library is installed.\n")
    rows = [[name, _headline(PROBLEMS[name])] for name in PROBLEMS.names()]
    print_table(["problem", ""], rows, wrap=True)
    print(f"\nFor defaults and meanings: {command('list', 'NAME')}")


def describe(name: str) -> None:
    if name not in ALGORITHMS and name not in PROBLEMS:
        raise InputError(unknown_name("name", name, ALGORITHMS.names() + PROBLEMS.names()))
    kind = ALGORITHMS[name] if name in ALGORITHMS else PROBLEMS[name]
    print(f"{kind.name}\n\n{inspect.getdoc(kind)}\n\nSource: {kind.citation}")
    if issubclass(kind, Algorithm):
        print(f"Family: {kind.family}\nSupports: {_supports(kind)}")
        print(f"Units: {units.describe(kind.depends_on)}")
    rows = []
    for key, field in kind.Parameters.model_fields.items():
        choices = [choice for choice in get_args(field.annotation) if isinstance(choice, str)]
        meaning = f"{field.description}" + (f" [{', '.join(choices)}]" if choices else "")
        default = "required" if field.is_required() else field.default
        rows.append([key, "" if default is None else str(default), meaning])
    if rows:
        print()
        print_table(["parameter", "default", "meaning"], rows, wrap=True)


def _headline(kind: type) -> str:
    return (inspect.getdoc(kind) or "").partition("\n")[0]


def _supports(kind: type[Algorithm]) -> str:
    kinds = [name for name in ("real", "integer", "binary") if name in kind.variable_kinds]
    return ", ".join(kinds + ["constraints"] * kind.handles_constraints) + (
        f"; needs {kind.needs.replace('_', ' ')}" if kind.needs else ""
    )
