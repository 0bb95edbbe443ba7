"""Measure the table from which `--dry-run` and the scheduler estimate a run's time.

python -m analysis.costs > costs.csv && mv costs.csv distmoea/study/
"""

import warnings

import numpy as np

import distmoea as dm
from analysis.speed import Case, ours

SIZES = (30, 1000)
# A cheap and a dear problem for each family.
SPARSE, DENSE = ("smop1", "smop5"), ("lsmop1", "lsmop3")


def rates(method: str) -> tuple[float, float]:
    """Nanoseconds an evaluation as a line in the number of variables."""
    problems = SPARSE if dm.get_algorithm(method).family == "sparse" else DENSE
    small, large = (
        1e9 * np.mean([ours(method, Case(name, n_var, 2, 20_000)) for name in problems])
        for n_var in SIZES
    )
    slope = max((large - small) / (SIZES[1] - SIZES[0]), 1)
    return max(small - slope * SIZES[0], 0), slope


def main() -> None:
    warnings.simplefilter("ignore", dm.RunWarning)
    print("method,fixed_ns,variable_ns")
    for method in dm.algorithm_names():
        if method != "sgd":
            fixed, variable = rates(method)
            print(f"{method},{fixed:.0f},{variable:.1f}", flush=True)


if __name__ == "__main__":
    main()
