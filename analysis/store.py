"""What reading and resuming cost as a results folder grows.

python -m analysis.store [RUNS ...]

The folders hold copies of one real run, with its indicators varied, in parquet and in MLflow.
"""

import argparse
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import yaml

import distmoea as dm
from distmoea.store import layout, shelf
from distmoea.store.tracking import Tracker, backlog
from distmoea.store.writer import ResultsWriter, open_for_writing
from distmoea.study.job import read_study
from distmoea.study.spec import RunRecord, RunSpec

QUERY = "select label, problem, median(igd) from runs group by all"
METHODS = ["nsga2", "sparseea", "sparseea2", "slmo-emt", "probe-emt"]
SEEDS = 20


def job_with(n_runs: int, path: Path) -> Path:
    sizes = list(range(100, 100 + max(n_runs // (len(METHODS) * SEEDS * 4), 1)))
    problems = [{"name": ["smop1", "smop2", "smop3", "smop4"], "n_var": sizes}]
    path.write_text(yaml.safe_dump({"algorithms": METHODS, "problems": problems, "seeds": SEEDS}))
    return path


def each_run(scratch: Path, record: RunRecord) -> None:
    """Through the writer and MLflow, a run at a time."""
    study = read_study(job_with(400, scratch / "few.yaml"))
    began = time.perf_counter()
    with open_for_writing(scratch / "few") as writer:
        for run in writer.adopt(study):
            writer.write(run.describe(), record)
    writing, tracker = time.perf_counter() - began, Tracker(scratch / "few")
    first, *others = tracker.missing()
    tracker.log(first)
    began = time.perf_counter()
    for run_id in others:
        tracker.log(run_id)
    logging = (time.perf_counter() - began) / len(others)
    print(
        f"a run: {writing / len(study.runs) * 1e3:.1f} ms to write, sync and merge; "
        f"{logging * 1e3:.0f} ms to log"
    )


def fill(folder: Path, job: Path, record: RunRecord) -> None:
    with open_for_writing(folder) as writer:
        first, *others = writer.adopt(read_study(job))
        writer.write(first.describe(), record)
        Tracker(folder).log(first.run_id)
        original = {table: writer.runs.run(table, first.run_id) for table in layout.TABLES}
        rest = iter(others)
        while runs := list(islice(rest, shelf.FULL_RUNS)):
            writer.runs.put(
                {name: [_copies(rows, runs)] for name, rows in original.items() if rows is not None}
            )
        _copy_in_mlflow(writer, first.run_id)


def _copies(original: pa.Table, runs: list[RunSpec]) -> pa.Table:
    rows = original.take(np.tile(np.arange(len(original)), len(runs)))
    described = pa.Table.from_pylist([run.describe() for run in runs])
    described = described.take(np.arange(len(runs)).repeat(len(original)))
    columns: dict[str, Any] = {name: rows[name] for name in rows.column_names}
    columns |= {name: described[name] for name in described.column_names if name in columns}
    for name in columns.keys() & {*layout.INDICATORS, "seconds", "f1", "f2"}:
        columns[name] = rows[name].to_numpy() * np.random.default_rng(0).uniform(0.9, 1, len(rows))
    return pa.table(columns, schema=original.schema)


def _copy_in_mlflow(writer: ResultsWriter, original: str) -> None:
    """Runs with their tags, which is all that a resume reads there."""
    rows = [row for row in writer.rows(*layout.SCHEMAS["runs"].names) if row["run_id"] != original]
    with closing(sqlite3.connect(writer.root / "mlflow.db")) as database, database:
        run = database.execute("SELECT * FROM runs").fetchone()
        tags = dict(database.execute("SELECT key, value FROM tags"))
        marks = ", ".join("?" * len(run))
        for row in rows:
            database.execute(f"INSERT INTO runs VALUES ({marks})", (row["run_id"], *run[1:]))
            own = {backlog.RUN_ID: row["run_id"], backlog.CONTENT: backlog.content(row)}
            database.executemany(
                "INSERT INTO tags (key, value, run_uuid) VALUES (?, ?, ?)",
                [(key, value, row["run_id"]) for key, value in (tags | own).items()],
            )


def command(*arguments: str | Path) -> str:
    """Its wall time and peak memory, imports included."""
    # The peak of a child starts at its parent's, so a small process stands in between.
    measure = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=-3);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024)"
    )
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", measure, sys.executable, *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return f"{time.perf_counter() - began:.1f} s, {int(done.stdout)} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[10_000, 100_000])
    os.environ.pop("MLFLOW_TRACKING_URI", None)
    record = RunRecord.of(dm.minimize(dm.get_problem("smop1", n_var=100), "sparseea"), {})
    with tempfile.TemporaryDirectory() as scratch:
        each_run(Path(scratch), record)
        for size in parser.parse_args().sizes:
            folder, job = Path(scratch, str(size)), job_with(size, Path(scratch, "job.yaml"))
            fill(folder, job, record)
            assert not Tracker(folder).missing()
            files = list(folder.glob("*/*.parquet"))
            print(
                f"{len(dm.load(folder).runs):,} runs in {len(files)} files of "
                f"{sum(file.stat().st_size for file in files) / 2**20:.0f} MB"
            )
            for name, arguments in {
                "load().runs": ["-c", f"import distmoea; distmoea.load({str(folder)!r}).runs"],
                "query": ["-m", "distmoea", "query", str(folder), QUERY],
                "resume": ["-m", "distmoea", "run", str(job), "--out", str(folder)],
            }.items():
                print(f"  {name}: {command(*arguments)}", flush=True)


if __name__ == "__main__":
    main()
