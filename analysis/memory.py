"""Peak memory and cost of methods as the number of variables grows, each in a process of its own.

python -m analysis.memory [METHOD ...] [--n-var N ...]
"""

import argparse
import multiprocessing
import resource
import warnings
from concurrent.futures import ProcessPoolExecutor

import distmoea as dm
from analysis.markdown import print_header, print_row

GENERATIONS = 30


def measure(method: str, n_var: int) -> tuple[float, float]:
    """Megabytes, and nanoseconds per variable per evaluation, over set-up and some generations."""
    algorithm = dm.get_algorithm(method)
    problem = dm.get_problem(
        "smop1" if algorithm.family == "sparse" else "lsmop1", n_var=n_var, n_obj=2
    )
    budget = algorithm.setup_evaluations(problem.space, 100) + 100 * GENERATIONS
    with warnings.catch_warnings(action="ignore"):
        result = dm.minimize(problem, algorithm, evaluations=budget)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return peak, result.seconds / result.evaluations / n_var * 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "methods",
        nargs="*",
        default=["slmo-emt", "hlsmofa", "moea-olsf", "lsmoea-awe", "hgemofa", "sparseea"],
    )
    parser.add_argument("--n-var", type=int, nargs="+", default=[1000, 20_000])
    arguments = parser.parse_args()
    print_header("method", *(f"MB at D = {n_var:,}" for n_var in arguments.n_var))
    for method in arguments.methods:
        with ProcessPoolExecutor(
            1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
        ) as pool:
            figures = [pool.submit(measure, method, n_var).result() for n_var in arguments.n_var]
        print_row(method, *(f"{megabytes:.0f}" for megabytes, _ in figures))


if __name__ == "__main__":
    main()
