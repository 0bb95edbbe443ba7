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
# The non-zeros are not known beforehand. A few hundred cost as much as this many dense variables.
_SPARSE_ROW_AS_DENSE = 2000


def expected_seconds(method: str, problem: Problem, settings: Settings, sparse: bool) -> float:
    """On a core like the table's. A user's method counts as nsga2, and their objectives as free."""
    fixed, each_variable = rates().get(method, rates()["nsga2"])
    held = min(problem.n_var, _SPARSE_ROW_AS_DENSE) if sparse else problem.n_var
    products = problem._n_products * held / problem.n_var
    each = fixed + each_variable * held + _SECONDS_A_PRODUCT * products
    uncached = max(held - _CACHED_VALUES / settings.population, 0)
    return _SECONDS_A_RUN + settings.evaluations * (each + _SECONDS_AN_UNCACHED_VALUE * uncached)


@cache
def rates() -> dict[str, tuple[float, float]]:
    """Seconds an evaluation: a fixed part, and a part for each variable."""
    lines = resources.files(__package__).joinpath("costs.csv").read_text().splitlines()
    return {
        row["method"]: (float(row["fixed_ns"]) / 1e9, float(row["variable_ns"]) / 1e9)
        for row in csv.DictReader(lines)
    }
