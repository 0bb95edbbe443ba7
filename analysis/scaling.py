"""How studies scale: with workers, with evaluation actors, and with the number of runs.

python -m analysis.scaling [start-up] [workers] [many-workers] [evaluators] [driver] [utilisation]
"""

import argparse
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import psutil
import yaml

import distmoea as dm
from distmoea.runtime.connection import connected

SLEEPY = """
import os, pathlib, time
import distmoea as dm

def nap(X):
    began = time.time()
    time.sleep(5)
    with open(pathlib.Path(__file__).with_name("naps"), "a") as log:
        print(os.getpid(), began, time.time(), file=log)
    return X[:, :2]

napping = dm.FunctionProblem(nap, [0] * 30, [1] * 30, n_obj=2)

def objectives(x):
    time.sleep(0.02)
    return x[:2]

problem = dm.FunctionProblem(objectives, [0] * 30, [1] * 30, n_obj=2, vectorized=False)
"""
PLAIN = """
import sys
import distmoea as dm

problem = dm.get_problem("smop1", n_var=3000)
for seed in sys.argv[1:]:
    dm.minimize(problem, "sparseea", seed=int(seed))
"""
BARE_RAY = """
from distmoea.runtime.connection import connected
import ray

@ray.remote
class Actor:
    def answer(self):
        return 1

with connected():
    ray.get(Actor.remote().answer.remote())
"""


class Timing(NamedTuple):
    wall: float
    in_runs: float  # the sum of the runs' `seconds`
    naps: pd.DataFrame


def timed_study(job: dict[str, Any], **options: Any) -> Timing:
    """Of a study on a Ray that is up."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.yaml").write_text(yaml.safe_dump(job))
        Path(folder, "sleepy.py").write_text(SLEEPY)
        Path(folder, "naps").write_text("pid began ended\n")
        began = time.perf_counter()
        results = dm.run_study(Path(folder, "job.yaml"), Path(folder, "out"), quiet=True, **options)
        wall = time.perf_counter() - began
        assert set(results.runs.status) == {"finished"}, results.runs.error.dropna().iloc[0]
        return Timing(wall, results.runs.seconds.sum(), pd.read_csv(Path(folder, "naps"), sep=" "))


def workers(n_runs: int = 24) -> None:
    job = {"algorithms": ["sparseea"], "problems": [{"name": "smop1", "n_var": 3000}]}
    plain, ours = {}, {}
    for count in (1, 2):
        plain[count] = _plain_processes(count, n_runs)
        ours[count] = timed_study(job | {"seeds": n_runs}, workers=count).wall
    gain, plain_gain = ours[1] / ours[2], plain[1] / plain[2]
    print(
        f"{n_runs} CPU-bound runs: {ours[1]:.1f} s on 1 worker and {ours[2]:.1f} s on 2, "
        f"{gain:.2f} times; in plain processes {plain[1]:.1f} and {plain[2]:.1f} s, "
        f"{plain_gain:.2f} times; {gain / plain_gain:.0%} of that speed-up"
    )


def _plain_processes(count: int, n_runs: int) -> float:
    began = time.perf_counter()
    command = [sys.executable, "-c", PLAIN]
    processes = [
        subprocess.Popen([*command, *map(str, range(first, n_runs + 1, count))])
        for first in range(1, count + 1)
    ]
    assert not any([process.wait() for process in processes])  # noqa: C419 (waits for all)
    return time.perf_counter() - began


def many_workers(count: int = 64, runs_each: int = 20) -> None:
    job = {"algorithms": ["nsga2"], "problems": ["sleepy.py:napping"], "evaluations": 100}
    naps = timed_study(job | {"seeds": count * runs_each}, workers=count).naps
    # From the moment when the last worker starts to that when the last run is handed out.
    start, end = naps.groupby("pid").began.min().max(), naps.began.max()
    asleep = (naps.ended.clip(start, end) - naps.began.clip(start, end)).sum()
    in_all = (naps.ended - naps.began).sum() / (naps.ended.max() - naps.groupby("pid").began.min())
    print(
        f"{len(naps):,} runs that sleep 5 s on {naps.pid.nunique()} workers: busy for "
        f"{asleep / (count * (end - start)):.1%} of the {end - start:.0f} s in which all were up "
        f"and runs waited; {1 / (1 / in_all).sum():.1%} from each one's first run to the end"
    )


def start_up(repeats: int = 8) -> None:
    with tempfile.TemporaryDirectory() as folder:
        job = {"algorithms": ["nsga2"], "problems": ["zdt1"], "seeds": 1, "evaluations": 1000}
        Path(folder, "job.yaml").write_text(yaml.safe_dump(job))

        def seconds(*arguments: str) -> float:
            began = time.perf_counter()
            subprocess.run(
                [sys.executable, *arguments], cwd=folder, check=True, capture_output=True
            )
            return time.perf_counter() - began

        def one_round(number: int) -> list[float]:
            run = ["-m", "distmoea", "run", "job.yaml", "--out", str(number)]
            return [seconds("-c", BARE_RAY), seconds(*run), seconds(*run)]

        # The first round fills the caches. Ray polls once a second as it starts, hence the mean.
        bare, one, none = np.mean([one_round(n) for n in range(repeats + 1)][1:], axis=0)
    print(
        f"a bare Ray with one actor: {bare:.1f} s; a study of one run: {one:.1f} s, "
        f"{one / bare:.2f} times; with nothing to do: {none:.1f} s, {none / bare:.2f} times"
    )


def evaluators() -> None:
    job = {
        "algorithms": ["nsga2"],
        "problems": ["sleepy.py:problem"],
        "seeds": 1,
        "evaluations": 10_000,
    }
    (alone_wall, alone, _), (pool_wall, pool, _) = (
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
    wall = timed_study(job).wall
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
    wall, busy, _ = timed_study(
        {"algorithms": ["sparseea"], "problems": [problem], "seeds": n_runs}, workers=2
    )
    print(
        f"{n_runs} runs of {busy / n_runs:.2f} s on 2 workers in {wall:.0f} s, with the actors' "
        f"start-up and MLflow: {busy / (2 * wall):.1%} of the workers' time is optimising"
    )


# Each with the CPUs of the Ray that it finds up.
BENCHMARKS: dict[str, tuple[Callable[[], None], int]] = {
    "start-up": (start_up, 0),
    "workers": (workers, 2),
    "many-workers": (many_workers, 64),
    "evaluators": (evaluators, 2),
    "driver": (driver_cost, 2),
    "utilisation": (utilisation, 2),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(BENCHMARKS))
    for benchmark, cpus in (BENCHMARKS[name] for name in parser.parse_args().names):
        with connected(least_cpus=cpus) if cpus else nullcontext():
            # Compiles the kernels and imports MLflow, which no study should be charged for.
            problems = [{"name": name, "n_var": 30} for name in ("zdt1", "smop1")]
            timed_study({"algorithms": ["nsga2", "sparseea"], "problems": problems, "seeds": 1})
            benchmark()


if __name__ == "__main__":
    main()
