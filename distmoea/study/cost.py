"""Estimating a run's CPU time. `python -m analysis.costs` measures the table behind it."""

import csv
from functools import cache
from importlib import resources

from distmoea.core.problem import Problem
from distmoea.core.run import Settings

# Indicators, and storing and tracking the result.
_SECONDS_A_RUN = 0.07
_SECONDS_A_PRODUCT = 1e-10
# The table's populations fit in the cache. Each value beyond that waits for memory.
_CACHED_VALUES, _SECONDS_AN_UNCACHED_VALUE = 200_000, 4e-9


def expected_seconds(method: str, problem: Problem, settings: Settings) -> float:
    """On a core like the table's. A user's method counts as nsga2, and their objectives as free."""
    fixed, each_variable = rates().get(method, rates()["nsga2"])
    each = fixed + each_variable * problem.n_var + _SECONDS_A_PRODUCT * problem._n_products
    uncached = max(problem.n_var - _CACHED_VALUES / settings.population, 0)
    return _SECONDS_A_RUN + settings.evaluations * (each + _SECONDS_AN_UNCACHED_VALUE * uncached)


@cache
def rates() -> dict[str, tuple[float, float]]:
    """Seconds an evaluation: a fixed part, and a part for each variable."""
    lines = resources.files(__package__).joinpath("costs.csv").read_text().splitlines()
    return {
        row["method"]: (float(row["fixed_ns"]) / 1e9, float(row["variable_ns"]) / 1e9)
        for row in csv.DictReader(lines)
    }
