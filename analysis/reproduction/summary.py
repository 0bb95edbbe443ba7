"""One row for each run of the jobs in jobs/reproduction/."""

import json
from pathlib import Path, PurePath

import pandas as pd

import distmoea as dm

ROOT = Path(__file__).parent.parent.parent
JOBS = sorted((ROOT / "jobs" / "reproduction").glob("*.yaml"))
FILE = ROOT / "analysis" / "data" / "reproduction.parquet"
_KEYS = ["run_id", "n_obj", "n_var", "population", "budget", "seed", "evaluations"]
_FIGURES = ["igd", "hv", "gd", "spacing", "seconds"]


def read() -> pd.DataFrame:
    return pd.read_parquet(FILE)


def update(out: Path) -> None:
    """Run each job as far as it has not been. One that lacks its data keeps its earlier rows."""
    for job in JOBS:
        try:
            results = dm.run_study(job, out / job.stem)
        except dm.InputError as error:
            print(f"skipping {job.name}: {error}")
            continue
        replace(job.stem, results.runs)


def replace(job: str, runs: pd.DataFrame) -> None:
    if (failed := runs[runs.status != "finished"]).size:
        raise SystemExit(f"{len(failed)} runs of {job} failed:\n{failed.error.iloc[0]}")
    rows = pd.concat([runs[_KEYS], runs[_FIGURES].astype("float32")], axis=1).assign(
        job=job, method=runs.label, problem=list(map(_name, runs.problem, runs.problem_params))
    )
    others = read().query("job != @job") if FILE.exists() else None
    order = ["job", "method", "problem", "n_obj", "n_var", "seed"]
    pd.concat([others, rows]).sort_values(order).to_parquet(FILE, index=False, compression="zstd")


def _name(problem: str, params: str) -> str:
    """A network goes by its data set."""
    if problem != "sparse-nn":
        return problem
    return PurePath(json.loads(params)["dataset"]).name.partition(".")[0]
