"""One row for each run of the jobs in jobs/reproduction/."""

import json
from dataclasses import replace
from pathlib import Path, PurePath

import pandas as pd

from distmoea.core.errors import InputError
from distmoea.runtime.driver import execute, messages
from distmoea.runtime.options import Options
from distmoea.study.job import read_study

ROOT = Path(__file__).parent.parent.parent
JOBS = sorted((ROOT / "jobs" / "reproduction").glob("*.yaml"))
FILE = ROOT / "analysis" / "data" / "reproduction.parquet"
_KEYS = ["run_id", "n_obj", "n_var", "population", "budget", "seed", "evaluations"]
_FIGURES = ["igd", "hv", "gd", "spacing", "seconds"]


def read() -> pd.DataFrame:
    return pd.read_parquet(FILE)


def update(out: Path) -> None:
    """Make the runs that the summary lacks. A job without its data keeps its earlier rows."""
    for job in JOBS:
        try:
            study = read_study(job)
        except InputError as error:
            print(f"skipping {job.name}: {error}")
            continue
        stored, wanted = read(), {run.run_id for run in study.runs}
        kept = stored[(stored.job != job.stem) | stored.run_id.isin(wanted)]
        have = set(kept.run_id[kept.job == job.stem])
        if missing := [run for run in study.runs if run.run_id not in have]:
            runs = execute(replace(study, runs=missing), out / job.stem, Options(), messages()).runs
            kept = pd.concat([kept, _rows(job.stem, runs[runs.run_id.isin(wanted - have)])])
        if missing or len(kept) < len(stored):
            order = ["job", "method", "problem", "n_obj", "n_var", "seed"]
            kept.sort_values(order).to_parquet(FILE, index=False, compression="zstd")


def _rows(job: str, runs: pd.DataFrame) -> pd.DataFrame:
    if (failed := runs[runs.status != "finished"]).size:
        raise SystemExit(f"{len(failed)} runs of {job} failed:\n{failed.error.iloc[0]}")
    return pd.concat([runs[_KEYS], runs[_FIGURES].astype("float32")], axis=1).assign(
        job=job, method=runs.label, problem=list(map(_name, runs.problem, runs.problem_params))
    )


def _name(problem: str, params: str) -> str:
    """A network goes by its data set."""
    if problem != "sparse-nn":
        return problem
    return PurePath(json.loads(params)["dataset"]).name.partition(".")[0]
