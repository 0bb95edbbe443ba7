"""Studies whose problem can be slowed down, and can kill the process that evaluates it."""

import os
import signal
import time
from contextlib import contextmanager
from dataclasses import replace

import psutil
import ray
from ray.cluster_utils import Cluster

from distmoea.core.problem import Problem
from distmoea.runtime import driver
from distmoea.runtime.connection import environment, loopback_settings
from distmoea.runtime.options import Options
from distmoea.study.job import read_study
from tests.support import wait_until

BOTH_KINDS = """
algorithms: [slmo-emt, {name: sparseea, islands: {count: 3, interval: 3}}]
problems: [{name: smop1, n_var: 40}]
seeds: 1
population: 20
evaluations: 3000
"""

STUCK = """
import ctypes, os, pathlib, subprocess, time
import distmoea as dm

def simulate():
    # One child without our environment, and one that its parent has left behind.
    note = f"echo $$ >> {pathlib.Path(__file__).with_name('pids')}; exec sleep 600"
    subprocess.run(["sh", "-c", f"sh -c '{note}' &"], start_new_session=True)
    return subprocess.Popen(["sh", "-c", note], env={"PATH": os.defpath})

def problem(work, **more):
    return dm.FunctionProblem(lambda X: (work(), X[:, :2])[1], [0] * 3, [1] * 3, 2, **more)

waiting = problem(lambda: simulate().wait())
# As compiled code does, this keeps the interpreter's lock.
spinning = problem(lambda: (simulate(), ctypes.PyDLL(None).sleep(600)))
late = problem(lambda: time.sleep(1.05))
steady = problem(lambda: time.sleep(0.1))
"""


def assert_simulators_ended(folder):
    pids = list(map(int, (folder / "pids").read_text().split()))
    assert len(pids) >= 2

    def is_gone(pid):
        try:
            return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(is_gone, pids)), seconds=10)


@contextmanager
def empty_cluster():
    """Nodes on this machine, at first only a head without CPUs. This process has joined."""
    with loopback_settings() as home, environment(home):
        nodes = Cluster(True, head_node_args={"num_cpus": 0, "include_dashboard": False})
        try:
            ray.init(nodes.address)
            yield nodes
        finally:
            ray.shutdown()
            nodes.shutdown()


def watched(problem, log, seconds=0.0, fatal_batches=()):
    """`problem`, noting in the folder `log` which process evaluates how many rows."""

    class Watched(Problem):
        built_in = problem.built_in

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
