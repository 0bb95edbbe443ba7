"""Median IGD against figures that do not come from this code."""

import numpy as np
import pytest

import distmoea as dm
from analysis import baselines


@pytest.mark.parametrize(
    ("name", "problem", "n_var", "n_obj", "evaluations", "low", "high"),
    [
        # Within 20 % of the SLMO-EMT paper's table 3.
        ("sparseea", "smop1", 1000, 2, 100_000, 2.02e-2, 3.02e-2),
        ("sparseea", "smop7", 1000, 2, 100_000, 6.97e-2, 1.05e-1),
        # No worse than the worst seed of an independent prototype.
        ("slmo-emt", "smop1", 1000, 2, 100_000, 0, 6.49e-2),
        ("slmo-emt", "smop5", 1000, 2, 100_000, 0, 1.15e-2),
        ("hlsmofa", "smop3", 100, 2, 10_000, 0, 4.26e-3),
        ("hlsmofa", "smop7", 100, 2, 10_000, 0, 7.22e-2),
        ("lsmoea-awe", "lsmop1", 200, 2, 100_000, 0, 1.40e-2),
        ("hgemofa", "zdt1", 30, 2, 30_000, 0, 4.13e-3),
        # Within 10 % of that prototype's median.
        ("moea-olsf", "smop1", 300, 3, 100_000, 0, 5.20e-2),
    ],
)
def test_median_igd(name, problem, n_var, n_obj, evaluations, low, high):
    instance = dm.get_problem(problem, n_var=n_var, n_obj=n_obj)
    runs = [dm.minimize(instance, name, evaluations=evaluations, seed=seed) for seed in range(1, 6)]
    assert low < np.median([result.indicators["igd"] for result in runs]) < high


PLATEMO = [case for case in baselines.platemo_cases() if case.problem not in ("smop7", "lsmop2")]


@pytest.mark.filterwarnings("ignore::distmoea.RunWarning")
@pytest.mark.parametrize("case", PLATEMO, ids=lambda case: case.method)
def test_baselines_land_near_platemos_own_runs(case):
    """A quick guard; `python -m analysis.baselines` applies the strict rule to more seeds."""
    assert min(case.theirs) / 1.5 < case.our_median(seeds=range(1, 4)) < max(case.theirs) * 1.5
