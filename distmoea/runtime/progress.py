"""Showing how far a study is, and how long it will still take."""

import re
import time
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from types import TracebackType
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from distmoea.store.status import Running, Status
from distmoea.study.spec import RunSpec

_LOG_SECONDS = 15
_LONG_SILENCE_SECONDS = 30


@dataclass(frozen=True)
class Activity:
    """The runs in progress, with the time since each last reported, and the nodes."""

    silent_seconds: dict[RunSpec, float]
    n_busy_nodes: int
    n_nodes: int


class StudyProgress:
    """A bar on a terminal, a line now and then in a log, and a file for `distmoea status`."""

    def __init__(self, runs: list[RunSpec], console: Console, folder: Path) -> None:
        self._console, self._n_runs, self._folder = console, len(runs), folder
        self._silence = ""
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
            TextColumn("{task.description}", markup=False),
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
        self._first = self._first or (time.monotonic(), self._done)
        self._show()

    def note(self, activity: Activity) -> None:
        silences = activity.silent_seconds
        self._silence = ""
        if long := [run for run in silences if silences[run] > _LONG_SILENCE_SECONDS]:
            run = max(long, key=silences.__getitem__)
            self._silence = f"; {run} has been silent for {timedelta(seconds=int(silences[run]))}"
            self._silence += f", and {len(long) - 1} more are" if long[1:] else ""
            self._silence += "" if run.needs.timeout else " (the job key timeout limits a batch)"
        running = [
            Running(run.run_id, str(run), self._running.get(run.run_id, 0), seconds)
            for run, seconds in silences.items()
        ]
        status = Status(running, activity.n_busy_nodes, activity.n_nodes, self._seconds_left())
        status.write(self._folder)
        if self._silence:
            self._show()

    def _seconds_left(self) -> float | None:
        if not self._first or self._done <= self._first[1] or self._n_ended == self._n_runs:
            return None
        pace = (time.monotonic() - self._first[0]) / (self._done - self._first[1])
        return pace * (self._total - self._done)

    def _show(self) -> None:
        now, left = time.monotonic(), self._seconds_left()
        status = f"{self._n_ended}/{self._n_runs} runs"
        status += f", {self._n_failed} failed" if self._n_failed else ""
        status += "" if left is None else f", {timedelta(seconds=round(left))} left"
        status += self._silence
        self._bar.update(self._task, completed=self._done, description=status)
        due = now > self._logged_at + _LOG_SECONDS or self._n_ended == self._n_runs
        if due and not self._console.is_terminal:
            self._console.print(status)
            self._logged_at = now

    def end(self, run: RunSpec, error: str | None, warnings: str | None) -> None:
        self._n_ended += 1
        self._silence = ""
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
