"""Peak memory and cost of methods as the number of variables grows, each in a process of its own.

python -m analysis.memory [METHOD ...] [--n-var N ...] [--evaluations N]
"""

import argparse
import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor

import distmoea as dm
from analysis.markdown import print_header, print_row


def measure(method: str, n_var: int, evaluations: int) -> tuple[float, float, float]:
    """Megabytes; and nanoseconds per variable per evaluation, in all and after the set-up."""
    algorithm = dm.get_algorithm(method)
    name = "smop1" if algorithm.family == "sparse" else "lsmop1"
    problem = dm.get_problem(name, n_var=n_var, n_obj=2)
    budget = algorithm.setup_evaluations(problem.space, 100) + evaluations
    history = dm.minimize(problem, algorithm, evaluations=budget).history
    work, seconds = history["evaluations"] * n_var / 1e9, history["seconds"]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return peak, seconds[-1] / work[-1], (seconds[-1] - seconds[0]) / (work[-1] - work[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=["slmo-emt", "sparseea"])
    parser.add_argument("--n-var", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--evaluations", type=int, default=100_000, help="after the set-up")
    arguments = parser.parse_args()
    print_header("method", "D", "peak MB", "cost", "cost after the set-up")
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        for method in arguments.methods:
            for n_var in arguments.n_var:
                peak, *costs = pool.submit(measure, method, n_var, arguments.evaluations).result()
                print_row(method, f"{n_var:,}", f"{peak:,.0f}", *(f"{ns:.2f}" for ns in costs))


if __name__ == "__main__":
    main()
