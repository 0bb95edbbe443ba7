"""Running a study: the one process that writes its results."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rich.console import Console

from distmoea.runtime.options import Options
from distmoea.store.hypervolume import rescore
from distmoea.store.late_inputs import LateInputs
from distmoea.store.results import Results, load
from distmoea.store.status import Status, clear_status
from distmoea.store.tracking.mirror import Mirror
from distmoea.store.writer import open_for_writing
from distmoea.study.job import read_study
from distmoea.study.spec import Study


def run_study(
    job: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str] | None = None,
    *,
    quiet: bool = False,
    **options: Any,
) -> Results:
    """Make those runs of a job that `out` (by default results/NAME) does not hold yet.

    `job` is a file, or a dict with its keys whose algorithms and problems may be objects.
    A run that fails is recorded with `status` "failed" and its `error`, and the others go on.
    `options` are those of `distmoea run`: workers, address, placement, checkpoint_seconds, retries
    and wait_seconds.
    """
    checked = Options.checked("run_study", options)
    study = read_study(job if isinstance(job, Mapping) else Path(job).expanduser())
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
    with open_for_writing(folder) as writer:
        for note in writer.notes:
            console.print(note)
        late_inputs = LateInputs(writer)
        study = late_inputs.as_they_are(study, console.print)
        if pending := writer.pending(study):
            from distmoea.runtime import making  # and with it Ray

            making.check_before_starting(pending, study.modules, options)
        writer.adopt(study)
        n_done = len(study.runs) - len(pending)
        console.print(f"{study.name}: {len(pending)} runs to make, {n_done} already finished")
        mirror = Mirror(folder)
        try:
            Status().write(folder)
            if pending:
                making.make_runs(
                    pending, study.modules, writer, late_inputs, mirror, options, console
                )
                Status().write(folder)
            for run_id in rescore(writer, study, console.print):
                mirror.add(run_id)
            writer.merge(to_the_last=True)
            mirror.finish(console)
        except (KeyboardInterrupt, SystemExit):
            console.print(f"stopped; finished runs are in {folder}, and running again goes on")
            raise
        finally:
            clear_status(folder)
            mirror.abandon()
    return load(folder)
