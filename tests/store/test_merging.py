"""Merged files hold every run once, whatever happens to the writer or to the files."""

import itertools
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import duckdb
import pandas as pd
import pytest

import distmoea as dm
from distmoea.store import shelf
from distmoea.store.writer import open_for_writing
from distmoea.study.job import read_study
from distmoea.study.spec import RunRecord
from tests.support import assert_same_as_in_process, store_study, write_job

JOB = "algorithms: [{}]\nproblems: [zdt1]\nseeds: {}\nevaluations: 100\npopulation: 10"
TABLES = ("runs", "history", "fronts", "solutions")
# Opens copies of a folder for a job, and is killed one change of a file later in each.
KILLER = """
import itertools, os, pathlib, shutil, signal, sys
from distmoea.store.writer import open_for_writing
from distmoea.study.job import read_study

source, study = pathlib.Path(sys.argv[1]), read_study(pathlib.Path(sys.argv[2]))
for step in itertools.count():
    folder, changes = shutil.copytree(source, f"{source}-{step}"), itertools.count()

    def watch(event, arguments):
        is_change = event in ("os.rename", "os.link", "os.remove") and os.path.exists(arguments[0])
        if is_change and next(changes) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    if os.fork() == 0:
        sys.addaudithook(watch)
        with open_for_writing(pathlib.Path(folder)) as writer:
            writer.adopt(study)
        os._exit(0)
    if os.waitstatus_to_exitcode(os.wait()[1]) != -signal.SIGKILL:
        break
"""


@pytest.fixture(autouse=True)
def no_mlflow(monkeypatch, tmp_path):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "none://")


def sizes(folder):
    """The rows of each run in each table, as other programs see them."""
    counts = {t: pd.read_parquet(folder / t).run_id.value_counts().to_dict() for t in TABLES}
    for table in TABLES:
        sql = "select run_id, count(*) from read_parquet(?) group by all"
        assert (
            dict(duckdb.execute(sql, [f"{folder}/{table}/*.parquet"]).fetchall()) == counts[table]
        )
    return counts


def our_sizes(folder):
    results, sql = dm.load(folder), "select run_id, count(*) from {} group by all"
    counts = {table: dict(results.query(sql.format(table)).to_numpy()) for table in TABLES}
    for table in TABLES[:3]:
        assert getattr(results, table).run_id.value_counts().to_dict() == counts[table]
    return counts


@pytest.mark.parametrize("entry", ["nsga2", "{name: nsga2, label: renamed}"])
@pytest.mark.slow
def test_a_writer_killed_at_any_step_leaves_every_run_once(tmp_path, monkeypatch, entry):
    with monkeypatch.context() as unmerged:
        unmerged.setattr(shelf, "FULL_RUNS", 1 if entry == "nsga2" else 3)
        store_study(write_job(tmp_path, JOB.format("nsga2", 3)), tmp_path / "out")
    expected, job = sizes(tmp_path / "out"), write_job(tmp_path, JOB.format(entry, 3))
    subprocess.run([sys.executable, "-c", KILLER, tmp_path / "out", job], check=True, timeout=120)
    crashed = list(tmp_path.glob("out-*"))
    assert len(crashed) > 9
    assert any(len(pd.read_parquet(folder / "runs")) > 3 for folder in crashed)
    for folder in crashed:
        assert our_sizes(folder) == expected
        assert_same_as_in_process(dm.load(folder), job)
        dm.run_study(job, folder, quiet=True)
        assert sizes(folder) == expected
        assert len([*folder.glob("*/*.parquet*")]) == 4


def test_readers_see_each_run_once_while_a_study_merges(tmp_path, monkeypatch):
    monkeypatch.setattr(shelf, "FULL_RUNS", 4)
    job, folder = write_job(tmp_path, JOB.format("nsga2", 120)), tmp_path / "out"
    store_study(job, folder, leave_out=119)
    seen = [0]
    with ThreadPoolExecutor() as threads:
        writing = threads.submit(store_study, job, folder)
        while not writing.done():
            results = dm.load(folder)
            ids = results.runs.run_id
            assert ids.is_unique
            assert len(ids) >= seen[-1]
            seen.append(len(ids))
            lengths = results.history.run_id.value_counts()
            assert set(lengths) == {10}
            assert set(ids) <= set(lengths.index)
            assert results.query("select count(*) = 10 * count(distinct run_id) from history").all(
                axis=None
            )
    assert len(writing.result().runs) == 120
    assert len(set(seen)) > 2
    assert len(list(folder.glob("runs/*"))) == 30


def overwritten(path):
    data = path.read_bytes()
    path.write_bytes(data[:4] + bytes(200) + data[204:])


DAMAGE = {
    "empty": lambda path: path.write_bytes(b""),
    "cut": lambda path: os.truncate(path, 100),
    "overwritten": overwritten,
}


@pytest.mark.slow
@pytest.mark.usefixtures("local_ray")
@pytest.mark.parametrize(
    ("table", "damage"), list(zip(TABLES, itertools.cycle(["overwritten", "empty", "cut"])))
)
def test_a_damaged_file_costs_only_its_own_runs(tmp_path, monkeypatch, table, damage):
    monkeypatch.setattr(shelf, "FULL_RUNS", 2)
    job, folder = write_job(tmp_path, JOB.format("nsga2", 4)), tmp_path / "out"
    before = store_study(job, folder).runs
    DAMAGE[damage](max(folder.glob(f"{table}/*")))
    with pytest.warns(dm.RunWarning) as caught:
        assert "2 finished runs" in dm.write_report(folder, plots=0).read_text()
    assert "count as missing" in str(caught[0].message)
    after = dm.run_study(job, folder, quiet=True)
    assert (after.runs.finished_at == before.finished_at).tolist() == [True, True, False, False]
    assert_same_as_in_process(after, job)
    assert len(list(folder.glob("damaged/*/*"))) == 4


def test_an_empty_file_of_format_1_is_a_missing_run(tmp_path):
    folder = shutil.copytree(os.path.dirname(__file__) + "/format-1", tmp_path / "out")  # noqa: PTH120
    min(folder.glob("history/*")).write_bytes(b"")
    with pytest.warns(dm.RunWarning, match="count as missing"):
        assert len(dm.load(folder).runs) == 1
    with open_for_writing(folder) as writer:
        assert len(writer.adopt(read_study(folder / "job.yaml"))) == 1


def test_copying_down_twice_keeps_the_later_state_of_a_run(tmp_path):
    job = write_job(tmp_path, JOB.format("nsga2", 2))
    with open_for_writing(tmp_path / "head") as writer:
        for run in writer.adopt(read_study(job)):
            writer.write(run.describe(), RunRecord.failure("no luck", {}))
    shutil.copytree(tmp_path / "head", tmp_path / "laptop")
    store_study(job, tmp_path / "head")
    shutil.copytree(tmp_path / "head", tmp_path / "laptop", dirs_exist_ok=True)
    assert dm.load(tmp_path / "laptop").runs.status.tolist() == ["finished"] * 2
    assert our_sizes(tmp_path / "laptop") == sizes(tmp_path / "head")


def test_a_run_is_on_the_disk_before_it_counts(tmp_path, monkeypatch):
    synced, renamed, fsync, replace = set(), [], os.fsync, os.replace

    def checked_replace(source, target):
        renamed.append(os.stat(source).st_ino in synced)  # noqa: PTH116
        synced.clear()
        replace(source, target)

    monkeypatch.setattr(os, "fsync", lambda fd: (synced.add(os.fstat(fd).st_ino), fsync(fd)))
    monkeypatch.setattr(os, "replace", checked_replace)
    job = write_job(tmp_path, JOB.format("nsga2", 2))
    dm.minimize("zdt1", "nsga2", evaluations=200)  # numba renames files too
    renamed.clear()
    store_study(job, tmp_path / "out")
    assert renamed == [True] * 13


def test_a_query_reads_only_the_tables_that_it_names(tmp_path):
    results = store_study(write_job(tmp_path, JOB.format("nsga2", 2)), tmp_path / "a*[1]?=b")
    overwritten(next((results.folder / "history").iterdir()))
    assert results.query("select count(*) from runs join fronts using (run_id)").size == 1
    with pytest.raises(dm.InputError, match="damaged"):
        results.history  # noqa: B018
