"""Measure the table from which `--dry-run` and the scheduler estimate a run's time.

python -m analysis.costs [METHOD ...]

It prints rows for distmoea/study/costs.csv, scaled so that nsga2 keeps the row that it has.
"""

import sys
import warnings

import numpy as np

import distmoea as dm
from analysis.speed import Case, ours
from distmoea.study.cost import rates as stored_rates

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
    (old_fixed, old_slope), (fixed, slope) = stored_rates()["nsga2"], rates("nsga2")
    scales = 1e9 * old_fixed / fixed, 1e9 * old_slope / slope
    for method in sys.argv[1:] or dm.algorithm_names():
        if method != "sgd":
            fixed, slope = np.multiply(rates(method), scales)
            print(f"{method},{fixed:.0f},{slope:.1f}", flush=True)


if __name__ == "__main__":
    main()
