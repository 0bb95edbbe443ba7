"""Cost per evaluation of our methods and their peers, timed in one process on one core.

    python -m analysis.speed [--repeats N]

Contestants take turns and the best time of each counts, so that a busy moment favours nobody.
"""

import argparse
import os
import platform
import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import numpy as np

import distmoea as dm
from analysis.markdown import print_header, print_row

POPULATION = 100


def ours(algorithm: str, problem: str, n_var: int, evaluations: int) -> float:
    """Seconds per evaluation, as a run reports them."""
    result = dm.minimize(dm.get_problem(problem, n_var=n_var), algorithm, evaluations=evaluations)
    return result.seconds / result.evaluations


def pygmo_nsga2(n_var: int, generations: int) -> float:
    import pygmo

    population = pygmo.population(pygmo.zdt(1, n_var), POPULATION, seed=1)
    # pygmo refuses a crossover probability of exactly 1.
    method = pygmo.nsga2(gen=generations, cr=0.999, eta_c=20, m=1 / n_var, eta_m=20, seed=1)
    began = time.perf_counter()
    pygmo.algorithm(method).evolve(population)
    return (time.perf_counter() - began) / (generations * POPULATION)


def pymoo_nsga2(n_var: int, generations: int) -> float:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    problem = get_problem("zdt1", n_var=n_var)
    method = NSGA2(pop_size=POPULATION, eliminate_duplicates=False)
    began = time.perf_counter()
    result = minimize(problem, method, ("n_gen", generations), seed=1)
    return float((time.perf_counter() - began) / result.algorithm.evaluator.n_eval)


def copying(n_var: int) -> float:
    source, target = np.ones((2, POPULATION, n_var))
    began = time.perf_counter()
    for _ in range(50):
        np.copyto(target, source)
    return (time.perf_counter() - began) / (50 * POPULATION)


def race(contestants: Mapping[str, Callable[[], float]], repeats: int) -> dict[str, float]:
    rounds = [{name: timed() for name, timed in contestants.items()} for _ in range(repeats)]
    return {name: min(times[name] for times in rounds) for name in contestants}


def against_peers(repeats: int) -> None:
    print("\nNSGA-II on zdt1, nanoseconds per variable per evaluation (times ours)")
    print_header("n_var", "distmoea", "pygmo", "pymoo", "copying the array")
    for n_var, generations in ((30, 300), (1000, 60), (10_000, 12)):
        seconds = race(
            {
                "distmoea": partial(ours, "nsga2", "zdt1", n_var, generations * POPULATION),
                "pygmo": partial(pygmo_nsga2, n_var, generations),
                "pymoo": partial(pymoo_nsga2, n_var, generations),
                "copying": partial(copying, n_var),
            },
            repeats,
        )
        base = seconds["distmoea"]
        print_row(n_var, *(f"{s * 1e9 / n_var:.3g} ({s / base:.1f})" for s in seconds.values()))


def against_nsga2(repeats: int) -> None:
    print("\nMicroseconds per evaluation, over 100,000 evaluations")
    print_header("method", "problem", "n_var", "cost", "nsga2", "ratio")
    for method, problem, n_var in (("sparseea", "smop1", 1000), ("slmo-emt", "smop1", 1000)):
        timed = {name: partial(ours, name, problem, n_var, 100_000) for name in (method, "nsga2")}
        cost, base = race(timed, repeats).values()
        print_row(
            method, problem, n_var, *(f"{x:.2f}" for x in (cost * 1e6, base * 1e6, cost / base))
        )


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return models[0] if models else platform.processor()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=7)
    repeats = parser.parse_args().repeats
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print(f"{processor()}, one core, Python {platform.python_version()}")
    against_peers(repeats)
    against_nsga2(repeats)


if __name__ == "__main__":
    main()
