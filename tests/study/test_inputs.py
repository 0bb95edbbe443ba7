"""A run's id follows the data that the user's code reads, and nothing else."""

import random
import sqlite3
import subprocess
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

from distmoea.study import opened
from distmoea.study.job import read_study
from tests.support import write_job

HEAD = """
import functools, pathlib, random, sqlite3, subprocess
import numpy as np, pyarrow as pa, pyarrow.csv, pyarrow.parquet as pq
import distmoea as dm
here = pathlib.Path(__file__).parent
def make(c): return dm.FunctionProblem(lambda X: (c + X[:, 0], 1 - X[:, 0]), [0] * 3, [1] * 3, 2)
"""
READERS = {
    "numpy": ("cost.txt", "np.loadtxt(here / 'cost.txt')"),
    "parquet": ("cost.parquet", "pq.read_table(here / 'cost.parquet')['c'][0].as_py()"),
    "folder": ("parts/a.parquet", "pq.read_table(here / 'parts')['c'][0].as_py()"),
    "computed": ("t7.csv", "pa.csv.read_csv(f'{here}/t{3 + 4}.csv')['c'][0].as_py()"),
    "mapped": ("cost.txt", "float(bytes(pa.memory_map(f'{here}/cost.txt').read()))"),
    "updatable": ("cost.txt", "float(open(here / 'cost.txt', 'r+').read())"),
    "sqlite": ("a.db", "sqlite3.connect(here / 'a.db').execute('select c from t').fetchone()[0]"),
    "program": ("cost.txt", "float(subprocess.check_output('cat cost.txt', shell=True, cwd=here))"),
    "beside": ("../data/cost.txt", "np.loadtxt(here / '../data/cost.txt')"),
    "beside-compiled": (
        "../data/c.parquet",
        "pq.read_table(here.parent / 'data' / 'c.parquet')['c'][0].as_py()",
    ),
}


def save(path, cost):
    path.parent.mkdir(exist_ok=True)
    path.unlink(missing_ok=True)
    frame = pd.DataFrame({"c": [cost]})
    if path.suffix == ".db":
        with closing(sqlite3.connect(path)) as database:
            frame.to_sql("t", database)
    elif path.suffix == ".parquet":
        frame.to_parquet(path)
    else:
        frame.to_csv(path, index=False, header=path.suffix == ".csv")


def runs(folder, problems="mine.py:problem"):
    return read_study(
        write_job(folder, f"algorithms: [nsga2]\nproblems: [{problems}]\nseeds: 1")
    ).runs


def cost_of(run):
    return run.instance.problem.evaluate([0, 0, 0])[0, 0]


@pytest.mark.parametrize("form", ["problem = make({})", "def problem(): return make({})"])
@pytest.mark.parametrize("reader", READERS)
@pytest.mark.slow
def test_changed_data_makes_new_runs(tmp_path, reader, form):
    (folder := tmp_path / "job").mkdir()
    name, expression = READERS[reader]
    (folder / "mine.py").write_text(HEAD + form.format(expression))
    ids = []
    for cost in (10.0, 500.0, 10.0):
        save(folder / name, cost)
        save(folder / "unread.parquet", len(ids))
        (run,) = runs(folder)
        assert cost_of(run) == cost
        ids.append(run.run_id)
    assert ids[0] == ids[2] != ids[1]


def test_without_the_systems_help_a_named_file_counts(tmp_path, monkeypatch):
    monkeypatch.setattr(opened.Opened, "_watch", lambda *_: False)
    (tmp_path / "mine.py").write_text(f"{HEAD}problem = make({READERS['parquet'][1]})")
    ids = set()
    for cost in (1.0, 2.0):
        save(tmp_path / "cost.parquet", cost)
        ids.add(runs(tmp_path)[0].run_id)
    assert len(ids) == 2


@pytest.mark.slow
def test_each_entry_follows_its_own_file_also_through_a_cache(tmp_path):
    factory = """
load = functools.cache(lambda name: pq.read_table(here / name)['c'][0].as_py())
def problem(data, extra): return make(load(data) + extra)
"""
    (tmp_path / "mine.py").write_text(HEAD + factory)
    entry = "{name: 'mine.py:problem', data: [a.parquet, b.parquet], extra: [0, 1]}"
    save(tmp_path / "a.parquet", 1.0)
    save(tmp_path / "b.parquet", 2.0)
    before = runs(tmp_path, entry)
    save(tmp_path / "b.parquet", 7.0)
    after = runs(tmp_path, entry)
    assert list(map(cost_of, after)) == [1, 2, 7, 8]
    same = [old.run_id == new.run_id for old, new in zip(before, after, strict=True)]
    assert same == [True, True, False, False]


def test_logs_and_other_programs_reading_change_no_id(tmp_path):
    source = """
import time
with open(here / "log.txt", "a") as log: print(time.time(), file=log)
time.sleep(0.2)
problem = make(1)
"""
    (tmp_path / "mine.py").write_text(HEAD + source)
    (tmp_path / "notes.csv").write_text("1")
    alone = runs(tmp_path)[0].run_id
    backup = "for i in $(seq 60); do cat notes.csv; sleep 0.02; done"
    with subprocess.Popen(["sh", "-c", backup], cwd=tmp_path, stdout=subprocess.DEVNULL):
        assert runs(tmp_path)[0].run_id == alone


def test_ids_of_release_0_1_stay(tmp_path):
    (tmp_path / "cost.txt").write_text("3")
    source = "def factory(n): return make(n)\nproblem = make(np.loadtxt(here / 'cost.txt'))"
    (tmp_path / "mine.py").write_text(HEAD + source)
    found = runs(tmp_path, "mine.py:problem, {name: 'mine.py:factory', n: 2}")
    assert [run.run_id for run in found] == ["3a6dc3e8b8073194", "f4372bca9e14eaf6"]


@pytest.mark.parametrize(
    "draw", ["np.random.rand()", "random.random()", "np.random.default_rng().random()"]
)
def test_random_data_is_the_same_at_every_start(tmp_path, draw):
    source = f"problem = make({draw})\ndef other(k): return make({draw})"
    (tmp_path / "mine.py").write_text(HEAD + source)
    callers = random.getstate()
    first = runs(tmp_path, "mine.py:problem, {name: 'mine.py:other', k: [1, 2]}")
    assert random.getstate() == callers
    np.random.rand(), random.random()
    again = runs(tmp_path, "{name: 'mine.py:other', k: 2}, mine.py:problem")
    assert list(map(cost_of, again)) == [cost_of(first[2]), cost_of(first[0])]


def test_a_factory_goes_on_from_the_seed_that_its_file_has_set(tmp_path):
    source = "np.random.seed(7)\ndef problem(): return make(np.random.rand())"
    (tmp_path / "mine.py").write_text(HEAD + source)
    assert cost_of(runs(tmp_path)[0]) == np.random.RandomState(7).rand()
