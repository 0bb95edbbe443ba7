"""Showing how far a study is, and how long it will still take."""

import re
import time
from datetime import timedelta
from types import TracebackType
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from distmoea.study.spec import RunSpec

_LOG_SECONDS = 15


class StudyProgress:
    """A bar on a terminal, and a line now and then in a log."""

    def __init__(self, runs: list[RunSpec], console: Console) -> None:
        self._console, self._n_runs = console, len(runs)
        self._total = sum(run.cost for run in runs)
        self._running: dict[str, float] = {}
        self._done = 0.0
        self._n_ended = self._n_failed = 0
        # The pace is measured from the first report, which leaves start-up and compiling out.
        self._first: tuple[float, float] | None = None
        self._logged_at = 0.0
        self._warned: set[tuple[str, str]] = set()
        self._bar = Progress(
            BarColumn(),
            TextColumn("{task.description}"),
            console=console,
            transient=True,
            disable=not console.is_terminal,
        )
        self._task = self._bar.add_task("starting workers", total=self._total)

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if self._console.is_terminal:
            self._bar.stop()

    def advance(self, run: RunSpec, share: float) -> None:
        self._done += (share - self._running.get(run.run_id, 0)) * run.cost
        self._running[run.run_id] = share
        now = time.monotonic()
        self._first = self._first or (now, self._done)
        status = f"{self._n_ended}/{self._n_runs} runs"
        status += f", {self._n_failed} failed" if self._n_failed else ""
        if self._done > self._first[1] and self._n_ended < self._n_runs:
            pace = (now - self._first[0]) / (self._done - self._first[1])
            status += f", {timedelta(seconds=round(pace * (self._total - self._done)))} left"
        self._bar.update(self._task, completed=self._done, description=status)
        due = now > self._logged_at + _LOG_SECONDS or self._n_ended == self._n_runs
        if due and not self._console.is_terminal:
            self._console.print(status)
            self._logged_at = now

    def end(self, run: RunSpec, error: str | None, warnings: str | None) -> None:
        self._n_ended += 1
        for warning in (warnings or "").splitlines():
            # Once for each method and kind; the runs table has them all.
            kind = (run.method.label, re.sub(r"\[.*|\S*\d\S*", "", warning))
            if kind not in self._warned:
                self._warned.add(kind)
                self._console.print(f"warning: {run}: {warning}")
        if error:
            self._n_failed += 1
            self._console.print(f"failed: {run}: {error.strip().splitlines()[-1]}")
        self.advance(run, 1.0)
        del self._running[run.run_id]
