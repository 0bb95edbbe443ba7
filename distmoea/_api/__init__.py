"""Private. Running one algorithm on one problem in this process."""

import warnings
from contextlib import suppress
from typing import Any

from numpy.typing import ArrayLike

from distmoea._api.steering import orderly_interrupts, progress_line
from distmoea.algorithms import ALGORITHMS, as_algorithm
from distmoea.core import limits, machine
from distmoea.core.algorithm import Algorithm
from distmoea.core.allocator import keeping_freed_memory
from distmoea.core.errors import InputError, ObjectiveError, RunWarning
from distmoea.core.parameters import Parameters, setting
from distmoea.core.problem import Problem
from distmoea.core.result import Result
from distmoea.core.run import (
    ENDLESS,
    Callback,
    Run,
    Settings,
    check_run,
    checked_start,
    needed_bytes,
)
from distmoea.core.site import Site
from distmoea.indicators import _Gauge
from distmoea.kernels.threads import using
from distmoea.problems import PROBLEMS
from distmoea.problems.own.adapters import as_problem


class _Effort(Parameters):
    threads: int = setting(1, "threads of a run", ge=1, le=limits.THREADS)


def algorithm_names() -> list[str]:
    """The names that `minimize`, `get_algorithm` and job files know."""
    return ALGORITHMS.names()


def problem_names() -> list[str]:
    """The names that `get_problem` and job files know."""
    return PROBLEMS.names()


def get_algorithm(name: str, /, **params: Any) -> Algorithm:
    """An algorithm with its parameters set. `distmoea list NAME` describes them."""
    return as_algorithm(name, **params)


def get_problem(name: str, /, **params: Any) -> Problem:
    """A problem of the given size and parameters. `distmoea list NAME` describes them."""
    problem = PROBLEMS[name](**params)
    for note in problem.notes:
        warnings.warn(f"{problem.name}: {note}", RunWarning, stacklevel=2)
    return problem


def minimize(
    problem: Any,
    algorithm: Algorithm | str | Any = "probe-emt",
    *,
    evaluations: int | None = None,
    population: int = 100,
    seed: int = 1,
    overshoot: bool = False,
    start: ArrayLike | None = None,
    seconds: float | None = None,
    callback: Callback | None = None,
    progress: bool | None = None,
    threads: int = 1,
) -> Result:
    """Run `algorithm` on `problem` for `evaluations`, by default 100 a variable.

    `problem` is a name, one of our problems, a `FunctionProblem`, or a problem of pymoo, pygmo or
    COCO. `start` holds known solutions, which are evaluated first. `seconds` limits the time; with
    it, there is no default budget. `callback` is called with a state after each generation, and
    ends the run by returning a true value. `progress` shows or hides a bar. `threads` share the
    work on a large population, with the same result for any number.

    A `KeyboardInterrupt` or an `ObjectiveError` carries the best so far as `result`.

    >>> import distmoea as dm
    >>> result = dm.minimize(dm.get_problem("smop1", n_var=100), "sparseea", evaluations=10_000)
    >>> result.evaluations, result.X.shape[1], result.F.shape[1]
    (10000, 100, 2)
    """
    if isinstance(problem, str) and problem in ALGORITHMS:
        raise InputError(f"{problem} is an algorithm; minimize takes the problem first")
    found = get_problem(problem) if isinstance(problem, str) else as_problem(problem)
    if found is None:
        raise InputError(
            "minimize takes a problem and then an algorithm, each a name or an object, "
            f"not {problem!r} and {algorithm!r}; wrap a function in FunctionProblem"
        )
    if not (callback is None or callable(callback)):
        raise InputError(f"callback must be a function that takes the state, not {callback!r}")
    settings = {"evaluations": evaluations, "population": population, "seed": seed}
    team = using(_Effort.checked("minimize", {"threads": threads}).threads)
    run = prepared(found, algorithm, settings | {"overshoot": overshoot, "seconds": seconds}, start)
    try:
        with (
            team,
            progress_line(run, progress),
            orderly_interrupts(run.brake),
            keeping_freed_memory(),
        ):
            run.advance(callback=callback)
    except (KeyboardInterrupt, ObjectiveError) as error:
        run.brake.pull_for(error)
        vars(error)["result"] = None
        with suppress(Exception):  # a second Ctrl-C may have caught the method in disorder
            vars(error)["result"] = run.result()
        raise
    warn_of(result := run.result())
    if found.hv_corner and result.indicators["hv"] == 0:
        message = f"HV is 0: no solution is near the reference point {found.hv_corner}"
        warnings.warn(message, RunWarning, stacklevel=2)
    return result


def prepared(
    problem: Problem, algorithm: Any, given: dict[str, Any], start: Any, warn: bool = True
) -> Run:
    """A run in this process, once all that can be checked has been."""
    algorithm, default = as_algorithm(algorithm), ENDLESS if given.get("seconds") else None
    if given["evaluations"] is None:
        given = given | {"evaluations": default or 100 * problem.n_var}
    settings = Settings.checked("minimize", given)
    start = None if start is None else checked_start(start, problem.space, settings)
    for message in check_run(algorithm, problem.space, settings):
        if warn:
            warnings.warn(message, RunWarning, stacklevel=3)
    needed = needed_bytes(algorithm, problem.space, settings)
    limits.require_memory(needed, machine.memory_bytes(), "this machine has")
    run = Run(Site(problem), algorithm, settings, _Gauge(problem), start)
    run.brake.catches = True
    return run


def warn_of(result: Result) -> None:
    for message in result.warnings:
        warnings.warn(message, RunWarning, stacklevel=3)
