"""How studies scale: with workers, with evaluation actors, and with the number of runs.

python -m analysis.scaling [workers] [evaluators] [driver] [utilisation]
"""

import argparse
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import yaml

import distmoea as dm
from distmoea.runtime.connection import connected

SLEEPY = """
import time
import distmoea as dm

def objectives(x):
    time.sleep(0.02)
    return x[:2]

problem = dm.FunctionProblem(objectives, [0] * 30, [1] * 30, n_obj=2, vectorized=False)
"""


def timed_study(job: dict[str, Any], **options: Any) -> tuple[float, float]:
    """The wall time of a study on a Ray that is up, and the sum of its runs' `seconds`."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.yaml").write_text(yaml.safe_dump(job))
        Path(folder, "sleepy.py").write_text(SLEEPY)
        began = time.perf_counter()
        results = dm.run_study(Path(folder, "job.yaml"), Path(folder, "out"), quiet=True, **options)
        wall = time.perf_counter() - began
        assert set(results.runs.status) == {"finished"}, results.runs.error.dropna().iloc[0]
        return wall, results.runs.seconds.sum()


def workers() -> None:
    job = {"algorithms": ["sparseea"], "problems": [{"name": "smop1", "n_var": 3000}], "seeds": 24}
    (one, one_busy), (two, two_busy) = (timed_study(job, workers=count) for count in (1, 2))
    print(f"24 CPU-bound runs: {one:.1f} s on 1 worker, {two:.1f} s on 2; {one / two:.2f} times")
    # The work is the same, so a difference here is the machine's and not the scheduler's.
    print(f"the runs' own seconds add up to {one_busy:.1f} and {two_busy:.1f}")


def evaluators() -> None:
    job = {
        "algorithms": ["nsga2"],
        "problems": ["sleepy.py:problem"],
        "seeds": 1,
        "evaluations": 10_000,
    }
    (alone_wall, alone), (pool_wall, pool) = (
        timed_study(job | {"evaluators": count}) for count in (0, 8)
    )
    print(
        f"10,000 evaluations of 20 ms: {alone:.1f} s alone, {pool:.1f} s on 8 actors; "
        f"{alone / pool:.2f} times ({alone_wall / pool_wall:.2f} with the actors' start-up)"
    )


def driver_cost(n_runs: int = 2000) -> None:
    job = {"algorithms": ["nsga2"], "problems": ["zdt1"], "seeds": n_runs, "evaluations": 5000}
    process, megabytes, done = psutil.Process(), [], threading.Event()

    def watch() -> None:
        while not done.wait(0.5):
            megabytes.append(process.memory_info().rss / 2**20)

    threading.Thread(target=watch, daemon=True).start()
    total, main = time.process_time(), time.thread_time()
    wall, _ = timed_study(job)
    total, main = ((time.process_time() - total) / n_runs, (time.thread_time() - main) / n_runs)
    done.set()
    quarters = ", ".join(f"{max(part):.0f}" for part in np.array_split(megabytes, 4))
    print(f"{n_runs:,} tiny runs in {wall:.0f} s; the driver's peak MB in each quarter: {quarters}")
    print(
        f"driver CPU a run: {main * 1e3:.1f} ms to schedule and write, {total * 1e3:.1f} ms with "
        f"MLflow; per second of a run it feeds {1 / main:.0f} workers and logs {1 / total:.0f}"
    )


def utilisation(n_runs: int = 500) -> None:
    problem = {"name": "smop1", "n_var": 1000, "evaluations": 90_000}
    wall, busy = timed_study(
        {"algorithms": ["sparseea"], "problems": [problem], "seeds": n_runs}, workers=2
    )
    print(
        f"{n_runs} runs of {busy / n_runs:.2f} s on 2 workers in {wall:.0f} s, with the actors' "
        f"start-up and MLflow: {busy / (2 * wall):.1%} of the workers' time is optimising"
    )


BENCHMARKS: dict[str, Callable[[], None]] = {
    "workers": workers,
    "evaluators": evaluators,
    "driver": driver_cost,
    "utilisation": utilisation,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(BENCHMARKS))
    names = parser.parse_args().names
    with connected(least_cpus=2):
        # Compiles the kernels and imports MLflow, which no study should be charged for.
        problems = [{"name": name, "n_var": 30} for name in ("zdt1", "smop1")]
        timed_study({"algorithms": ["nsga2", "sparseea"], "problems": problems, "seeds": 1})
        for name in names:
            BENCHMARKS[name]()


if __name__ == "__main__":
    main()
