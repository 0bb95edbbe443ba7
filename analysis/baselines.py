"""Every baseline against PlatEMO's own results or, where there are none, against a paper.

python -m analysis.baselines [METHOD ...]

`data/platemo_runs.csv` has the final IGD of PlatEMO 4.15's algorithms under GNU Octave, 5 or 7
seeds a case. Our median of 11 seeds, with PlatEMO's budget rule, agrees if it lies within their
range or within a factor of 1.25 of their median; for a paper, of its mean.
"""

import argparse
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import distmoea as dm
from analysis.markdown import print_header, print_row
from distmoea.core.lattice import simplex_lattice
from distmoea.report import published

SEEDS = range(1, 12)
# Each on its paper's first problem at the smallest size. In PlatEMO's runs the first two never got
# past their analysis.
BY_PAPER = ["moea-dva", "lmea", "dsgea", "st-ccpso"]
# Shown but not counted: reconstructions, and columns that are a fixed multiple of another.
NO_TARGET = ["wof-mmopso-rdg", "cfmofa", "sparseea-emt", "moea-psl-emt", "mskea-emt"]
PLATEMO_DEFAULTS = {"lsmof": {"second_stage": "de"}}


@dataclass(frozen=True)
class Case:
    method: str
    problem: str
    n_obj: int
    n_var: int
    population: int
    budget: int
    source: str
    theirs: list[float]
    params: dict[str, Any] = field(default_factory=dict)

    def our_median(self, seeds: range = SEEDS) -> float:
        problem = dm.get_problem(self.problem, n_var=self.n_var, n_obj=self.n_obj)
        settings: Any = {
            "evaluations": self.budget,
            "population": self.population,
            "overshoot": True,
        }
        with warnings.catch_warnings(action="ignore"):
            algorithm = dm.get_algorithm(self.method, **self.params)
            runs = [dm.minimize(problem, algorithm, seed=seed, **settings) for seed in seeds]
        return float(np.median([run.indicators["igd"] for run in runs]))

    def agrees(self, ours: float) -> bool:
        ratio = ours / float(np.median(self.theirs))
        return min(self.theirs) <= ours <= max(self.theirs) or 0.8 <= ratio <= 1.25


def platemo_cases() -> Iterator[Case]:
    runs = pd.read_csv(Path(__file__).parent / "data" / "platemo_runs.csv")
    key = ["algorithm", "problem", "n_obj", "n_var", "population", "evaluations"]
    groups: Any = runs[~runs.algorithm.isin(BY_PAPER)].groupby(key)
    for (method, problem, n_obj, n_var, size, budget), group in groups:
        params = PLATEMO_DEFAULTS.get(method, {})
        yield Case(method, problem, n_obj, n_var, size, budget, "PlatEMO", list(group.igd), params)


def cases() -> Iterator[Case]:
    yield from platemo_cases()
    yield pymoo_nsga3()
    cells = published.cells().query("indicator == 'igd' and variant == ''")
    for method in BY_PAPER + NO_TARGET:
        cell = cells[cells.algorithm == method].to_dict("records")[0]
        sizes = (cell["n_obj"], cell["n_var"], int(cell["population"]), int(cell["budget"]))
        yield Case(method, cell["problem"], *sizes, f"{cell['paper']} paper", [cell["mean"]])


def pymoo_nsga3() -> Case:
    """Neither PlatEMO's runs nor a paper has NSGA-III."""
    from pymoo.algorithms.moo.nsga3 import NSGA3
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    problem, front = get_problem("dtlz2", n_var=12), dm.get_problem("dtlz2").reference_front()
    assert front is not None
    runs = [
        minimize(problem, NSGA3(simplex_lattice(100, 3)), ("n_eval", 10_000), seed=s)
        for s in range(7)
    ]
    return Case(
        "nsga3", "dtlz2", 3, 12, 100, 10_000, "pymoo", [dm.indicators.igd(r.F, front) for r in runs]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=dm.algorithm_names())
    methods = parser.parse_args().methods
    chosen, verdicts = [case for case in cases() if case.method in methods], []
    print_header("method", "problem", "D", "ours", "theirs", "their range", "source", "agrees")
    with ProcessPoolExecutor() as pool:
        for case, ours in zip(chosen, pool.map(Case.our_median, chosen), strict=True):
            spread = f"{min(case.theirs):.3g} to {max(case.theirs):.3g}" * (len(case.theirs) > 1)
            verdict = "yes" if case.agrees(ours) else "no"
            if case.method in NO_TARGET:
                verdict = f"({verdict})"
            else:
                verdicts.append(case.agrees(ours))
            figures = (f"{ours:.3g}", f"{np.median(case.theirs):.3g}", spread)
            print_row(case.method, case.problem, case.n_var, *figures, case.source, verdict)
    print(f"\n{sum(verdicts)} of {len(verdicts)} cases agree, not counting those in brackets.")


if __name__ == "__main__":
    main()
