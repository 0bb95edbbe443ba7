"""Running a study: the one process that writes its results."""

import os
import re
from pathlib import Path

from rich.console import Console

from distmoea.core.parameters import Parameters, setting
from distmoea.runtime.connection import connected
from distmoea.runtime.progress import StudyProgress
from distmoea.runtime.scheduler import Scheduler
from distmoea.store.mirror import Mirror
from distmoea.store.results import Results, load
from distmoea.store.writer import ResultsWriter
from distmoea.study.job import read_study
from distmoea.study.spec import RunRecord, RunSpec, Study


class Options(Parameters):
    """Where and how a study runs. None of it changes a result."""

    workers: int | None = setting(None, "runs at a time; by default one a CPU", ge=1)


def run_study(
    job: str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    quiet: bool = False,
) -> Results:
    """Make those runs of a job file that `out` (by default results/NAME) does not hold yet.

    A run that fails is recorded with `status` "failed" and its `error`, and the others go on.
    """
    options = Options.checked("run_study", {"workers": workers})
    study = read_study(Path(job).expanduser())
    return execute(study, results_folder(study, out), options, messages(quiet))


def messages(quiet: bool = False) -> Console:
    """A console on standard error that prints users' text as it is."""
    return Console(
        stderr=True, quiet=quiet, markup=False, emoji=False, highlight=False, soft_wrap=True
    )


def results_folder(study: Study, out: str | os.PathLike[str] | None) -> Path:
    if out is not None:
        return Path(out).expanduser()
    return Path("results", re.sub(r"[^\w.-]+", "-", study.name).strip(".-") or "study")


def execute(study: Study, folder: Path, options: Options, console: Console) -> Results:
    for warning in study.warnings:
        console.print(f"warning: {warning}")
    writer = ResultsWriter(folder)
    pending = writer.adopt(study)
    n_done = len(study.runs) - len(pending)
    console.print(f"{study.name}: {len(pending)} runs to make, {n_done} already finished")
    mirror = Mirror(folder)
    try:
        if pending:
            _make_runs(pending, writer, mirror, options, console)
        mirror.finish()
    finally:
        mirror.abandon()
    if mirror.error:
        console.print(
            f"warning: MLflow is behind ({mirror.error}). The results are safe in {folder}; "
            "run the job again to log them."
        )
    return load(folder)


def _make_runs(
    runs: list[RunSpec], writer: ResultsWriter, mirror: Mirror, options: Options, console: Console
) -> None:
    with StudyProgress(runs, console) as progress, connected(options.workers):
        for run, event in Scheduler(runs, options.workers).events():
            if isinstance(event, RunRecord):
                writer.write(run, event)
                mirror.add(run.run_id)
                progress.end(run, event.summary.get("error"))
            else:
                progress.advance(run, event)
