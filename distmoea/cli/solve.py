"""`distmoea solve`."""

import math
import warnings
from pathlib import Path
from typing import Any

import distmoea as dm
from distmoea.algorithms import ALGORITHMS
from distmoea.cli.output import command, plain_warnings, print_table
from distmoea.core.errors import InputError
from distmoea.problems import PROBLEMS
from distmoea.store.export import check_target, save_solutions
from distmoea.study import resolve
from distmoea.study.source import scalar
from distmoea.study.user_code import UserFiles


def numbers(**texts: str | None) -> dict[str, Any]:
    """The options that were given, read as in a job file: 1e5 and 100_000 are numbers."""
    return {name: scalar(text) for name, text in texts.items() if text is not None}


def assignments(given: list[str] | None) -> dict[str, Any]:
    values = {}
    for assignment in given or []:
        key, equals, text = assignment.partition("=")
        if not equals:
            raise InputError(f"write a parameter as KEY=VALUE, not {assignment!r}")
        values[key.strip()] = scalar(text.strip())
    return values


def solve_one(
    algorithm_name: str,
    params: dict[str, Any],
    problem_name: str,
    problem_params: dict[str, Any],
    settings: dict[str, Any],
    out: Path | None,
) -> None:
    looks_right = algorithm_name in ALGORITHMS or problem_name in PROBLEMS
    if not looks_right and (algorithm_name in PROBLEMS or problem_name in ALGORITHMS):
        swapped = command("solve", problem_name, algorithm_name)
        raise InputError(f"the names are swapped; the algorithm comes first: {swapped}")
    if out:
        check_target(out)
    with plain_warnings():
        files = UserFiles(Path())
        algorithm = resolve.method(algorithm_name, params, files).algorithm
        problem = resolve.instance(problem_name, problem_params, files).problem
        for note in problem.notes:
            warnings.warn(note, stacklevel=1)
        result = dm.minimize(problem, algorithm, **settings)
    print(
        f"{algorithm.name} on {problem.name} ({problem.n_var} variables, {problem.n_obj} "
        f"objectives): {len(result.F)} solutions from {result.evaluations:,} evaluations in "
        f"{result.seconds:.2f} s\n"
    )
    known = {name: value for name, value in result.indicators.items() if not math.isnan(value)}
    print_table(list(known), [[f"{value:.4g}" for value in known.values()]])
    if out:
        names = None if problem.built_in else problem.names
        save_solutions(out, result._rows, result.F, names, problem.variable_names)
        print(f"\nSaved to {out}")
