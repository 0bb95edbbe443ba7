"""Benchmarking of large-scale and sparse multi-objective optimisers, on one core or a cluster.

The names in `__all__` are the public surface. Every sub-package is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from distmoea.core.version import __version__ as __version__

if TYPE_CHECKING:
    from distmoea import indicators
    from distmoea._api import algorithm_names, get_algorithm, get_problem, minimize, problem_names
    from distmoea._api.optimizer import Optimizer
    from distmoea.algorithms.islands import Islands
    from distmoea.core.algorithm import Algorithm
    from distmoea.core.errors import InputError, ObjectiveError, RunWarning
    from distmoea.core.result import Result
    from distmoea.problems.own.function import FunctionProblem
    from distmoea.report.build import write_report
    from distmoea.report.imports import import_fronts
    from distmoea.runtime.driver import run_study
    from distmoea.store.results import Results, load

__all__ = [
    "Algorithm",
    "FunctionProblem",
    "InputError",
    "Islands",
    "ObjectiveError",
    "Optimizer",
    "Result",
    "Results",
    "RunWarning",
    "algorithm_names",
    "get_algorithm",
    "get_problem",
    "import_fronts",
    "indicators",
    "load",
    "minimize",
    "problem_names",
    "run_study",
    "write_report",
]

# Imported on first use, so that `minimize` needs no Ray and `distmoea --help` no numba.
_MODULES = {
    "Algorithm": "core.algorithm",
    "FunctionProblem": "problems.own.function",
    "ObjectiveError": "core.errors",
    "InputError": "core.errors",
    "Islands": "algorithms.islands",
    "Optimizer": "_api.optimizer",
    "Result": "core.result",
    "Results": "store.results",
    "RunWarning": "core.errors",
    "import_fronts": "report.imports",
    "write_report": "report.build",
    "load": "store.results",
    "run_study": "runtime.driver",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name == "indicators":
        return importlib.import_module("distmoea.indicators")
    return getattr(importlib.import_module(f"distmoea.{_MODULES.get(name, '_api')}"), name)


def __dir__() -> list[str]:
    return __all__
