"""Making a study's runs on Ray, and storing each as it ends."""

import errno
import itertools
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial

from rich.console import Console

from distmoea.core import limits, machine
from distmoea.runtime.connection import connected, on_cluster, refuse_client
from distmoea.runtime.options import Options
from distmoea.runtime.progress import Activity, StudyProgress
from distmoea.runtime.scheduler import Scheduler
from distmoea.runtime.wire import by_value, require_portable
from distmoea.store.checkpoints import Checkpoints
from distmoea.store.late_inputs import LateInputs
from distmoea.store.tracking.mirror import Mirror
from distmoea.store.writer import ResultsWriter
from distmoea.study.spec import RunRecord, RunSpec


def check_before_starting(runs: list[RunSpec], modules: frozenset[str], options: Options) -> None:
    refuse_client(options.address)
    if options.address is None and not on_cluster():
        needed = max(run.needed_bytes for run in runs)
        limits.require_memory(needed, machine.memory_bytes(), "this machine has")
    parts: dict[str, object] = {run.method.name: run.method.algorithm for run in runs}
    parts |= {run.instance.name: run.instance.problem for run in runs}
    with by_value(modules):
        for name, part in parts.items():
            require_portable(name, part)


def make_runs(
    runs: list[RunSpec],
    modules: frozenset[str],
    writer: ResultsWriter,
    late_inputs: LateInputs,
    mirror: Mirror,
    options: Options,
    console: Console,
) -> None:
    checkpoints = Checkpoints(writer.root)
    with (
        by_value(modules),
        StudyProgress(runs, console, writer.root) as progress,
        connected(options.address, options.workers),
        closing(Scheduler(runs, options, checkpoints, console.print).events()) as events,
    ):
        mirror.start()  # not before: importing MLflow would hold up Ray's start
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
