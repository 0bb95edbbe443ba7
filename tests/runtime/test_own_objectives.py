"""Users' objectives in a study: their noise, their surroundings, and what they hold."""

import json
import os
import tempfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import distmoea as dm
from distmoea.runtime.connection import connected
from distmoea.store.writer import open_for_writing
from distmoea.study.job import read_study
from tests.support import assert_same_as_in_process, write_job

pytestmark = pytest.mark.slow

NOISY = """
import itertools, os, pathlib, random, signal
import numba, numpy as np, scipy.stats
from numpy.random import normal
import distmoea as dm

here = pathlib.Path(__file__).parent
seeded, unseeded = np.random.default_rng(7), np.random.default_rng()
legacy, pythons, frozen = np.random.RandomState(3), random.Random(), scipy.stats.norm()
compiled = numba.njit(lambda: np.random.rand())
SOURCES = [
    lambda: seeded.normal(), lambda: unseeded.normal(), lambda: legacy.normal(),
    lambda: pythons.gauss(), lambda: frozen.rvs(), lambda: np.random.normal(), lambda: normal(),
    lambda: random.gauss(), compiled,
]

def objectives(x):
    if (here / "die").exists() and next(calls) == 150:
        (here / "die").unlink()
        os.kill(os.getpid(), signal.SIGKILL)
    return x[0], 1 - x[0] + sum(source() for source in SOURCES)

calls = iter(range(10**9))
problem = dm.FunctionProblem(objectives, [0] * 3, [1] * 3, 2, vectorized=False)

seen = []
def drifting(X):
    seen.append(1)
    return X[:, 0], len(seen) - X[:, 0]
stateful = dm.FunctionProblem(drifting, [0] * 3, [1] * 3, 2)
"""
HOLDING = """
import functools
from multiprocessing.pool import ThreadPool
from pymoo.core.problem import ElementwiseProblem
from pymoo.parallelization.starmap import StarmapParallelization
from pymoo.problems import get_problem
import distmoea as dm

@functools.cache
def fibonacci(n): return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

class Model:
    @functools.cached_property
    def weight(self): return 2.0
    @functools.lru_cache(maxsize=8)
    def __call__(self, a, b): return self.weight * fibonacci(a), b - a

model = Model()
cached = dm.FunctionProblem(
    lambda x: model(*map(int, x)), [0, 0], [30, 5], 2, vectorized=False, kinds="integer"
)

class Beam(ElementwiseProblem):
    def _evaluate(self, x, out): out["F"] = [x[0], self.length - x[0] + x[1]]

runner = StarmapParallelization(ThreadPool(2).starmap)
parallel = Beam(
    n_var=3, n_obj=2, xl=0, xu=1, elementwise_runner=runner, exclude_from_serialization=["length"]
)
parallel.length = 3
wfg = get_problem("wfg4", n_var=6, n_obj=3)
"""


def job(folder, source, problems, algorithms="nsga2", more="seeds: 1"):
    (folder / "mine.py").write_text(source)
    text = f"algorithms: [{algorithms}]\nproblems: [{problems}]\npopulation: 20\nevaluations: 300"
    return write_job(folder, f"{text}\n{more}")


def study(path, out="out", **options):
    results = dm.run_study(path, path.parent / out, **{"workers": 1} | options)
    assert set(results.runs.status) == {"finished"}, results.runs.error.dropna().iloc[0]
    return results


def fronts(results):
    return {run_id: results.solutions(run_id)[1].tolist() for run_id in results.runs.run_id}


def test_the_objective_sees_the_users_environment_under_a_long_tmpdir(tmp_path, monkeypatch):
    (scratch := tmp_path / ("long" * 20)).mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    monkeypatch.setattr(tempfile, "tempdir", None)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("LICENCE_FILE", "mine")
    for name in ("XDG_CACHE_HOME", "PYTHONUSERBASE", "RAY_TMPDIR"):
        monkeypatch.delenv(name, raising=False)
    source = """
import json, os, pathlib, distmoea as dm
def f(X):
    (pathlib.Path.home() / "seen").write_text(json.dumps(dict(os.environ)))
    return X[:, :2]
problem = dm.FunctionProblem(f, [0] * 3, [1] * 3, 2)
"""
    users = {name: value for name, value in os.environ.items() if not value.startswith("ray.")}
    study(job(tmp_path, source, "mine.py:problem"))
    seen = json.loads((tmp_path / "seen").read_text())
    assert {name: seen.get(name) for name in users} == users
    assert not {"XDG_CACHE_HOME", "PYTHONUSERBASE", "RAY_TMPDIR"} & seen.keys()


class TestOnOneRay:
    @pytest.fixture(scope="class", autouse=True)
    @classmethod
    def ray(cls):
        with connected(least_cpus=2):
            yield

    def test_noise_depends_on_the_runs_seed_alone(self, tmp_path):
        problems, methods = "mine.py:problem, mine.py:stateful", "nsga2, slmo-emt"
        both = study(job(tmp_path, NOISY, problems, methods, "seeds: [1, 2]"), "both")
        alone = study(job(tmp_path, NOISY, problems, methods, "seeds: [2]"), "alone")
        assert fronts(alone).items() < fronts(both).items()
        path = job(tmp_path, NOISY, "mine.py:problem", methods, "seeds: [2]")
        assert fronts(study(path, "spread", placement="spread")).items() < fronts(both).items()
        (tmp_path / "die").touch()
        resumed = study(path, "resumed", checkpoint_seconds=0)
        assert resumed.runs.restarts.sum() == 1
        assert fronts(resumed).items() < fronts(both).items()

    def test_a_pools_noise_repeats_and_is_nowhere_the_same(self, tmp_path):
        source = """
import pathlib, numpy as np, distmoea as dm
rng = np.random.default_rng(7)
def f(X):
    noise = rng.random(len(X))
    with open(pathlib.Path(__file__).parent / "log", "a") as log: print(*noise, file=log)
    return X[:, 0], noise - X[:, 0]
problem = dm.FunctionProblem(f, [0] * 3, [1] * 3, 2)
"""
        path = job(tmp_path, source, "mine.py:problem", "nsga2, moead", "seeds: 1\nevaluators: 2")
        first = study(path, "first")
        assert first.runs.warnings.str.contains("evaluators cannot help", na=False).tolist() == [
            0,
            1,
        ]
        assert fronts(study(path, "second")) == fronts(first)
        (tmp_path / "log").unlink()
        study(job(tmp_path, source, "mine.py:problem", more="seeds: 2\nevaluators: 2"), "third")
        assert len(set((tmp_path / "log").read_text().split())) == 600

    @pytest.mark.filterwarnings("ignore:unclosed running multiprocessing pool")
    def test_caches_runners_and_random_fronts_travel(self, tmp_path):
        path = job(tmp_path, HOLDING, "mine.py:cached, mine.py:parallel, mine.py:wfg")
        assert_same_as_in_process(study(path), path)

    def test_data_read_during_the_run_makes_new_runs_when_it_changes(self, tmp_path):
        source = """
import pathlib, pyarrow.parquet as pq, distmoea as dm
here = pathlib.Path(__file__).parent
def f(X):
    (here / "scratch.txt").write_text(repr(X.sum()))
    (here / "scratch.txt").read_text()
    cost = pq.read_table(here / "a.parquet")["c"][0].as_py() + float((here / "b").read_text())
    return cost + 0 * X[:, 0], X[:, 0]
problem = dm.FunctionProblem(f, [0] * 3, [1] * 3, 2)
"""
        path, made = job(tmp_path, source, "mine.py:problem"), []
        for a, b in ((1, 10), (1, 10), (2, 10), (1, 20), (1, 10)):
            pq.write_table(pa.table({"c": [a]}), tmp_path / "a.parquet")
            (tmp_path / "b").write_text(str(b))
            results = study(path)
            assert set(results.fronts.f1) == {a + b}
            made.append((results.runs.run_id.item(), results.runs.finished_at.item()))
        assert made[0] == made[1] == made[4]
        assert len({run_id for run_id, _ in made}) == 3

    def test_a_stored_hv_from_a_box_of_its_own_is_corrected(self, tmp_path):
        source = """
import distmoea as dm
f = lambda X: (X[:, 1] - X[:, 0], X[:, 1] + X[:, 0] - 1)
problem = dm.FunctionProblem(f, [0] * 3, [1] * 3, 2, front=[[-1, 0], [0, -1]])
"""
        path = job(tmp_path, source, "mine.py:problem")
        results = study(path)
        (run,) = read_study(path).runs
        with open_for_writing(results.folder) as writer:
            writer.change({run.run_id: {"hv": 0.99, "versions": '{"distmoea": "0.1.0"}'}})
        corrected = study(path)
        plain = dm.indicators.hv(results.solutions(run.run_id)[1], reference_point=[0.1, 0.1])
        assert corrected.runs.hv.item() == pytest.approx(plain / 1.21)
        assert corrected.history.hv.dropna().tolist() == corrected.runs.hv.tolist()
        assert np.array_equal(corrected.history.igd, results.history.igd)
