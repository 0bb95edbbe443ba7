"""Running one algorithm on one problem in this process."""

import warnings
from typing import Any

from distmoea.algorithms import ALGORITHMS
from distmoea.core import limits, machine
from distmoea.core.algorithm import Algorithm
from distmoea.core.allocator import keeping_freed_memory
from distmoea.core.errors import InputError, RunWarning
from distmoea.core.problem import Problem
from distmoea.core.run import Result, Run, Settings, check_run, needed_bytes
from distmoea.core.site import Site
from distmoea.indicators import _Gauge
from distmoea.problems import PROBLEMS
from distmoea.problems.adapters import as_problem


def algorithm_names() -> list[str]:
    """The names that `minimize`, `get_algorithm` and job files know."""
    return ALGORITHMS.names()


def problem_names() -> list[str]:
    """The names that `get_problem` and job files know."""
    return PROBLEMS.names()


def get_algorithm(name: str, /, **params: Any) -> Algorithm:
    """An algorithm with its parameters set. `distmoea list NAME` describes them."""
    return ALGORITHMS[name](**params)


def get_problem(name: str, /, **params: Any) -> Problem:
    """A problem of the given size and parameters. `distmoea list NAME` describes them."""
    problem = PROBLEMS[name](**params)
    for note in problem.notes:
        warnings.warn(f"{problem.name}: {note}", RunWarning, stacklevel=2)
    return problem


def minimize(
    problem: Any,
    algorithm: Algorithm | str = "probe-emt",
    *,
    evaluations: int | None = None,
    population: int = 100,
    seed: int = 1,
    overshoot: bool = False,
) -> Result:
    """Run `algorithm` on `problem` for `evaluations`, by default 100 a variable.

    `problem` is a name, one of our problems, a `FunctionProblem` or a pymoo problem.

    >>> import distmoea as dm
    >>> result = dm.minimize(dm.get_problem("smop1", n_var=100), "sparseea", evaluations=10_000)
    >>> result.evaluations, result.X.shape[1], result.F.shape[1]
    (10000, 100, 2)
    """
    given, problem = (
        problem,
        get_problem(problem) if isinstance(problem, str) else as_problem(problem),
    )
    algorithm = get_algorithm(algorithm) if isinstance(algorithm, str) else algorithm
    if problem is None or not isinstance(algorithm, Algorithm):
        raise InputError(
            "minimize takes a problem and then an algorithm, each a name or an object, "
            f"not {given!r} and {algorithm!r}; wrap a function in FunctionProblem"
        )
    budget = 100 * problem.n_var if evaluations is None else evaluations
    settings = Settings.checked(
        "minimize",
        {"evaluations": budget, "population": population, "seed": seed, "overshoot": overshoot},
    )
    for message in check_run(algorithm, problem.space, settings):
        warnings.warn(message, RunWarning, stacklevel=2)
    needed = needed_bytes(algorithm, problem.space, settings)
    limits.require_memory(needed, machine.memory_bytes(), "this machine has")
    run = Run(Site(problem), algorithm, settings, _Gauge(problem))
    with keeping_freed_memory():
        run.advance()
    result = run.result()
    for message in result.warnings:
        warnings.warn(message, RunWarning, stacklevel=2)
    if problem.hv_corner and result.indicators["hv"] == 0:
        message = f"HV is 0: no solution is near the reference point {problem.hv_corner}"
        warnings.warn(message, RunWarning, stacklevel=2)
    return result
