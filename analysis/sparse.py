"""probe-emt on sparse rows.

python -m analysis.sparse million       complete runs on smop1 with 100 non-zeros
python -m analysis.sparse regression    jobs/examples/regression.yaml, beside matching pursuit
"""

import argparse
import multiprocessing
import resource
import runpy
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import distmoea as dm
from analysis.markdown import print_header, print_row

EXAMPLES = Path(__file__).parent.parent / "jobs" / "examples"
NONZEROS = 100


def complete_run(n_var: int) -> list[str]:
    problem = dm.get_problem("smop1", n_var=n_var, theta=(NONZEROS - 0.5) / (n_var - 1))
    dm.minimize(dm.get_problem("smop1", n_var=3000, theta=0.01), evaluations=100_000)  # compiles
    began = time.process_time()
    result = dm.minimize(problem)
    seconds, X = time.process_time() - began, result.sparse_X
    return [
        f"{n_var:,}",
        f"{1e6 * seconds / result.evaluations:.1f}",
        f"{seconds / 60:.1f}",
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f}",
        f"{X[:, 1 : NONZEROS + 1].count_nonzero(axis=1).min()}",
        f"{X[:, NONZEROS + 1 :].count_nonzero(axis=1).max()}",
        f"{result.indicators['igd']:.5f}",
    ]


def million() -> None:
    print_header("D", "µs an evaluation", "CPU minutes", "peak MB", "found", "false", "IGD")
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for row in pool.map(complete_run, [10_000, 1_000_000]):
            print_row(*row)


def matching_pursuit(A: Any, target: Any, count: int) -> Iterator[tuple[list[int], float]]:
    """The chosen rows of `A` and the relative residual, after each step."""
    chosen, misfit = list[int](), target
    for _ in range(count):
        chosen = [*chosen, int(np.abs(A @ misfit).argmax())]
        basis = A[chosen].toarray().T
        misfit = target - basis @ np.linalg.lstsq(basis, target)[0]
        yield chosen, float(np.linalg.norm(misfit) / np.linalg.norm(target))


def regression() -> None:
    results = dm.run_study(EXAMPLES / "regression.yaml", out="results/regression")
    dm.write_report("results/regression")
    A, target, weights = runpy.run_path(str(EXAMPLES / "regression.py"))["data"](200_000)
    sizes, true = (5, 10, 20, 40), np.flatnonzero(weights)
    print_header("", *(f"residual with {k}" for k in sizes), "true among 20", "seconds")
    began = time.perf_counter()
    steps = list(matching_pursuit(A, target, max(sizes)))
    figures = [f"{steps[k - 1][1]:.4f}" for k in sizes]
    seconds = time.perf_counter() - began
    print_row("matching pursuit", *figures, np.isin(steps[19][0], true).sum(), f"{seconds:.1f}")
    for run in results.runs.to_dict("records"):
        X, F = results.solutions(run["run_id"], sparse=True)
        best = {k: int(np.where(F[:, 0] <= k, F[:, 1], np.inf).argmin()) for k in sizes}
        figures = [f"{F[row, 1]:.4f}" for row in best.values()]
        found = np.isin(X[[best[20]]].indices, true).sum()
        print_row(f"probe-emt, seed {run['seed']}", *figures, found, f"{run['seconds']:.0f}")


def main() -> None:
    benchmarks = {"million": million, "regression": regression}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=benchmarks)
    benchmarks[parser.parse_args().benchmark]()


if __name__ == "__main__":
    main()
