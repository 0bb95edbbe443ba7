"""Cost per evaluation of our methods and their peers, timed in one process on one core.

    python -m analysis.speed [--repeats N] [peers | METHOD ...]

Contestants take turns and the best time of each counts, so that a busy moment favours nobody.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import distmoea as dm
from analysis.markdown import print_header, print_row

POPULATION = 100


class Case(NamedTuple):
    problem: str
    n_var: int
    n_obj: int = 2
    evaluations: int = 100_000
    population: int = POPULATION


# Each family's suite at 1,000 variables; the fireflies' at the HGEMOFA paper's sizes.
SUITES = {
    "sparse": [Case("smop1", 1000)],
    "large-scale": [Case("lsmop1", 1000)],
    "classic": [Case("zdt1", 30, evaluations=30_000)],
}
FURTHER_CASES = {
    "moea-olsf": [Case("smop1", 1000, 3)],
    "lsmoea-awe": [Case("lsmop9", 1000, 3)],
    "hgemofa": [Case("dtlz2", 12, 3, 120_000, 200)],
}


def ours(algorithm: str, case: Case, threads: int = 1) -> float:
    """Seconds per evaluation, as a run reports them."""
    problem = dm.get_problem(case.problem, n_var=case.n_var, n_obj=case.n_obj)
    result = dm.minimize(
        problem,
        algorithm,
        evaluations=case.evaluations,
        population=case.population,
        threads=threads,
    )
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


def fcmaes_nsga2(n_var: int, generations: int) -> float:
    """With our zdt1 on whole batches, which costs it next to nothing."""
    from fcmaes.modecpp import MODE_C
    from scipy.optimize import Bounds

    problem = dm.get_problem("zdt1", n_var=n_var)
    method = MODE_C(2, 0, Bounds(problem.lower, problem.upper), POPULATION, nsga_update=True)
    began = time.perf_counter()
    for _ in range(generations):
        method.tell(problem.objectives(np.ascontiguousarray(method.ask())))
    return (time.perf_counter() - began) / (generations * POPULATION)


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
    print_header("n_var", "distmoea", "fcmaes", "pygmo", "pymoo", "copying the array")
    for n_var, generations in ((30, 300), (1000, 200), (10_000, 50)):
        seconds = race(
            {
                "distmoea": partial(
                    ours, "nsga2", Case("zdt1", n_var, 2, generations * POPULATION)
                ),
                "fcmaes": partial(fcmaes_nsga2, n_var, generations),
                "pygmo": partial(pygmo_nsga2, n_var, generations),
                "pymoo": partial(pymoo_nsga2, n_var, generations),
                "copying": partial(copying, n_var),
            },
            repeats,
        )
        base = seconds["distmoea"]
        print_row(n_var, *(f"{s * 1e9 / n_var:.3g} ({s / base:.1f})" for s in seconds.values()))


def against_nsga2(methods: list[str], repeats: int) -> None:
    print("\nMicroseconds per evaluation, and those of nsga2 on the same problem")
    print_header("method", "problem", "M", "D", "cost", "nsga2", "ratio")
    for method in methods:
        for case in SUITES[dm.get_algorithm(method).family] + FURTHER_CASES.get(method, []):
            seconds = race({name: partial(ours, name, case) for name in (method, "nsga2")}, repeats)
            cost, base = seconds[method] * 1e6, seconds["nsga2"] * 1e6
            figures = (f"{cost:.2f}", f"{base:.2f}", f"{cost / base:.2f}")
            print_row(method, case.problem, case.n_obj, case.n_var, *figures)


def on_two_threads(repeats: int) -> None:
    print("\nMicroseconds per evaluation at 100,000 variables")
    print_header("method", "one thread", "two", "speed-up")
    for method, problem in (("nsga2", "zdt1"), ("slmo-emt", "smop1")):
        case = Case(problem, 100_000, evaluations=6000)
        times = race({str(n): partial(ours, method, case, n) for n in (1, 2)}, repeats)
        one, two = (seconds * 1e6 for seconds in times.values())
        print_row(method, f"{one:.0f}", f"{two:.0f}", f"{one / two:.2f}")


def first_call() -> None:
    """The README's example in a new process, without compiled code."""
    example = "dm.minimize(dm.get_problem('smop1', n_var=1000), evaluations=100_000)"
    program = f"import time, distmoea as dm; {example}; print(round(time.process_time(), 1))"
    with tempfile.TemporaryDirectory() as cache:
        seconds = subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"NUMBA_CACHE_DIR": cache}, text=True
        )
    print(f"\nThe first call takes {seconds.strip()} CPU seconds")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return models[0] if models else platform.processor()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("methods", nargs="*", help="time only these; `peers` for none")
    arguments = parser.parse_args()
    with_peers = arguments.methods in ([], ["peers"])
    if with_peers:
        first_call()
        on_two_threads(arguments.repeats)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print(f"{processor()}, one core, Python {platform.python_version()}")
    if with_peers:
        against_peers(arguments.repeats)
    if arguments.methods != ["peers"]:
        everyone = [name for name in dm.algorithm_names() if name != "sgd"]
        against_nsga2(arguments.methods or everyone, arguments.repeats)


if __name__ == "__main__":
    main()
