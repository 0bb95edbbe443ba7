"""Running a study: the one process that writes its results."""

import errno
import itertools
import os
import re
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from rich.console import Console

from distmoea.core import limits, machine
from distmoea.runtime.connection import connected, on_cluster, refuse_client
from distmoea.runtime.options import Options
from distmoea.runtime.progress import Activity, StudyProgress
from distmoea.runtime.scheduler import Scheduler
from distmoea.runtime.wire import require_portable
from distmoea.store.checkpoints import Checkpoints
from distmoea.store.hypervolume import rescore
from distmoea.store.late_inputs import LateInputs
from distmoea.store.mirror import Mirror
from distmoea.store.results import Results, load
from distmoea.store.status import Status, clear_status
from distmoea.store.writer import ResultsWriter, open_for_writing
from distmoea.study.job import read_study
from distmoea.study.spec import RunRecord, RunSpec, Study


def run_study(
    job: str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    quiet: bool = False,
    **options: Any,
) -> Results:
    """Make those runs of a job file that `out` (by default results/NAME) does not hold yet.

    A run that fails is recorded with `status` "failed" and its `error`, and the others go on.
    `options` are those of `distmoea run`: workers, address, placement, checkpoint_seconds, retries
    and wait_seconds.
    """
    checked = Options.checked("run_study", options)
    study = read_study(Path(job).expanduser())
    return execute(study, results_folder(study, out), checked, messages(quiet))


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
    _check_before_starting(study, options)
    with open_for_writing(folder) as writer:
        late_inputs = LateInputs(writer)
        study = late_inputs.as_they_are(study, console.print)
        pending = writer.adopt(study)
        n_done = len(study.runs) - len(pending)
        console.print(f"{study.name}: {len(pending)} runs to make, {n_done} already finished")
        mirror = Mirror(folder)
        try:
            Status().write(folder)
            if pending:
                _make_runs(pending, writer, late_inputs, mirror, options, console)
                Status().write(folder)
            for run_id in rescore(writer, study, console.print):
                mirror.add(run_id)
            mirror.finish()
        except (KeyboardInterrupt, SystemExit):
            console.print(f"stopped; finished runs are in {folder}, and running again goes on")
            raise
        finally:
            clear_status(folder)
            mirror.abandon()
    if mirror.error:
        console.print(
            f"warning: MLflow is behind ({mirror.error}). The results are safe in {folder}; "
            "run the job again to log them."
        )
    return load(folder)


def _check_before_starting(study: Study, options: Options) -> None:
    refuse_client(options.address)
    if options.address is None and not on_cluster():
        needed = max(run.needed_bytes for run in study.runs)
        limits.require_memory(needed, machine.memory_bytes(), "this machine has")
    parts: dict[str, object] = {run.method.name: run.method.algorithm for run in study.runs}
    parts |= {run.instance.name: run.instance.problem for run in study.runs}
    for name, part in parts.items():
        require_portable(name, part)


def _make_runs(
    runs: list[RunSpec],
    writer: ResultsWriter,
    late_inputs: LateInputs,
    mirror: Mirror,
    options: Options,
    console: Console,
) -> None:
    checkpoints = Checkpoints(writer.root)
    with (
        StudyProgress(runs, console, writer.root) as progress,
        connected(options.address, options.workers),
        closing(Scheduler(runs, options, checkpoints, console.print).events()) as events,
    ):
        for news in events:
            if isinstance(news, Activity):
                progress.note(news)
                continue
            run, event = news
            if not isinstance(event, RunRecord):
                progress.advance(run, event)
                continue
            for write in (
                partial(late_inputs.note, run.instance, event.files_read),
                partial(writer.write, run.describe(), event),
            ):
                _wait_for_space(write, options.wait_seconds, console)
            mirror.add(run.run_id)
            progress.end(run, event.summary.get("error"), event.summary.get("warnings"))
            # A failed run keeps its checkpoint: the cause may be gone by the next try.
            if event.summary["status"] == "finished":
                checkpoints.remove(run.run_id)


def _wait_for_space(write: Callable[[], None], patience: float, console: Console) -> None:
    for second in itertools.count():
        try:
            write()
            return
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT) or second >= patience:
                raise
            if second == 0:
                console.print(
                    f"the disk is full; free some space. Finished runs are held for {patience:g} s"
                )
        time.sleep(1)
