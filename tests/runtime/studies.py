"""Studies whose problem can be slowed down, and can kill the process that evaluates it."""

import os
import signal
import time
from dataclasses import replace

import ray

from distmoea.core.problem import Problem
from distmoea.runtime import driver
from distmoea.runtime.options import Options
from distmoea.study.job import read_study

BOTH_KINDS = """
algorithms: [slmo-emt, {name: sparseea, islands: {count: 3, interval: 3}}]
problems: [{name: smop1, n_var: 40}]
seeds: 1
population: 20
evaluations: 3000
"""


def watched(problem, log, seconds=0.0, fatal_batches=()):
    """`problem`, noting in the folder `log` which process evaluates how many rows."""

    class Watched(Problem):
        def objectives(self, X):
            with (log / "batches").open("a") as file:
                print(os.getpid(), ray.get_runtime_context().get_node_id(), len(X), file=file)
            for number in fatal_batches:
                if len((log / "batches").read_text().splitlines()) >= number:
                    try:
                        (log / f"died-{number}").touch(exist_ok=False)
                    except FileExistsError:
                        continue
                    os.kill(os.getpid(), signal.SIGKILL)
            time.sleep(seconds * len(X))
            return problem.objectives(X)

        def reference_front(self):
            return problem.reference_front()

    return Watched(problem.lower, problem.upper, problem.n_obj)


def batches(log):
    """(process, node, rows) of every batch so far."""
    lines = (log / "batches").read_text().splitlines() if (log / "batches").exists() else []
    return [(pid, node, int(rows)) for pid, node, rows in map(str.split, lines)]


def run_watched(job, *, seconds=0.0, fatal_batches=(), **options):
    study = read_study(job)
    instance = study.runs[0].instance
    instance = replace(
        instance, problem=watched(instance.problem, job.parent, seconds, fatal_batches)
    )
    study = replace(study, runs=[replace(run, instance=instance) for run in study.runs])
    return driver.execute(study, job.parent / "out", Options(**options), driver.messages())
