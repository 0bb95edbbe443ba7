"""What several test modules share."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import distmoea as dm

ROOT = Path(__file__).parent.parent
GOLDEN = ROOT / "tests" / "reference" / "golden"
# Public data sets, which are not shipped; see docs/data.md.
DATA = Path(os.environ.get("DISTMOEA_DATA", ROOT.parent / "shared" / "data"))
DISTMOEA = [sys.executable, "-m", "distmoea"]


def need(condition, reason):
    """Skip where something is missing, except in CI, which has to provide it."""
    if not condition:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def need_program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    need(found, f"needs {names[0]}")
    return found


def dataset(name):
    if not (DATA / name).exists():
        pytest.skip(f"needs the data set {name}; set DISTMOEA_DATA to its folder")
    return DATA / name


def loopback_only(*command, namespaces=("--net",)):
    """`command` in a network namespace of its own, from which nothing can leave."""
    unshare = [need_program("unshare"), *namespaces]
    need_program("ip")
    need(subprocess.run([*unshare, "true"], capture_output=True).returncode == 0, "needs root")
    return [*unshare, "sh", "-c", 'ip link set lo up && exec "$@"', "sh", *map(str, command)]


def cli(*arguments, status=0, **options):
    done = subprocess.run(
        [*DISTMOEA, *map(str, arguments)], capture_output=True, text=True, timeout=600, **options
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


def write_job(folder, text, name="job.yaml"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path


def store_study(job, folder, leave_out=0):
    """The results of a job, made without Ray or MLflow."""
    from distmoea.store.writer import open_for_writing
    from distmoea.study.job import read_study
    from distmoea.study.spec import RunRecord

    with open_for_writing(folder) as writer:
        for run in writer.adopt(read_study(job))[leave_out:]:
            settings = run.settings.model_dump()
            result = dm.minimize(run.instance.problem, run.method.algorithm, **settings)
            writer.write(run.describe(), RunRecord.of(result, {}))
    return dm.load(folder)


def assert_same_as_in_process(results, job):
    """Every run of `job` is stored in `results` with the very bits that `minimize` gives."""
    from distmoea.study.job import read_study

    for run in read_study(job).runs:
        settings = run.settings.model_dump()
        expected = dm.minimize(run.instance.problem, run.method.algorithm, **settings)
        X, F = results.solutions(run.run_id)
        assert np.array_equal(X, expected.X)
        assert np.array_equal(F, expected.F)
        history = results.history[results.history.run_id == run.run_id]
        for column in ("evaluations", "igd", "nonzero_ratio"):
            assert np.array_equal(history[column], expected.history[column], equal_nan=True)


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)
    return found


def naive_fronts(F, violation=None):
    """Non-dominated fronts by peeling, straight from the definition."""
    violation = np.zeros(len(F)) if violation is None else violation
    beats = (F[:, None] <= F).all(axis=2) & (F[:, None] < F).any(axis=2)
    feasible = violation == 0
    beats = (beats & feasible[:, None] & feasible) | (violation[:, None] < violation)
    front = np.zeros(len(F), int)
    while (left := front == 0).any():
        front[left & ~beats[left].any(axis=0)] = front.max() + 1
    return front
