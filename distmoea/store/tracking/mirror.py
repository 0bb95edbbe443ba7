"""Logging to MLflow in the background, so that it never holds up or endangers a run."""

import itertools
import queue
import threading
import time
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from distmoea.store import disk
from distmoea.store.tracking.connection import advice
from distmoea.store.tracking.tracker import Tracker

LOCK = ".mlflow.lock"
_LOG_SECONDS = 15


class Mirror:
    """First logs what MLflow lacks, then each run that is added.

    One at a time logs a folder. Unless it is to `wait`, a second leaves the work to the first.
    """

    def __init__(self, root: Path, wait: bool = True) -> None:
        self._root, self._wait = root, wait
        self._added: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._abandoned = threading.Event()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._waiting: set[str] = set()
        self._failures: dict[str, Exception] = {}
        self._gave_up: Exception | None = None

    def start(self) -> None:
        if self._thread.ident is None:
            self._thread.start()

    def add(self, run_id: str) -> None:
        self._waiting.add(run_id)
        self._added.put(run_id)

    def finish(self, console: Console) -> None:
        """Wait until MLflow has caught up, and say what could not be logged."""
        self.start()
        self._added.put(None)
        self._thread.join(timeout=2)
        if self._thread.is_alive():
            self._show_progress(console)
        safe = f"The results are safe in {self._root}"
        if error := self._gave_up:
            console.print(
                f"warning: MLflow is behind ({error}). {safe}; {advice(self._root, error)}."
            )
        elif self._failures:
            run_id, error = next(iter(self._failures.items()))
            console.print(
                f"warning: MLflow refused {len(self._failures)} of the runs, such as {run_id} "
                f"({error}). {safe}, and the other runs are logged."
            )

    def abandon(self) -> None:
        """Complete the run in hand and leave the others for next time."""
        self._abandoned.set()
        self._added.put(None)
        if self._thread.is_alive():
            self._thread.join(timeout=3)

    def _show_progress(self, console: Console) -> None:
        columns = ("logging to MLflow", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
        bar = Progress(*columns, console=console, transient=True)
        task, total, logged_at = bar.add_task("", total=None), 0, 0.0
        if console.is_terminal:
            bar.start()
        try:
            while self._thread.is_alive():
                total = max(total, left := len(self._waiting))
                bar.update(task, total=total or None, completed=total - left)
                if left and not console.is_terminal and time.monotonic() > logged_at + _LOG_SECONDS:
                    console.print(f"logging to MLflow: {total - left}/{total} runs")
                    logged_at = time.monotonic()
                self._thread.join(timeout=0.2)
        finally:
            if console.is_terminal:
                bar.stop()

    def _work(self) -> None:
        try:
            with disk.locked(self._root / LOCK, wait=self._wait) as is_alone:
                if not is_alone:
                    return
                tracker = Tracker(self._root)
                self._waiting.update(missing := tracker.missing())
                for run_id in itertools.chain(missing, iter(self._added.get, None)):
                    if self._abandoned.is_set():
                        break
                    self._log(tracker, run_id)
        except Exception as error:
            self._gave_up = error

    def _log(self, tracker: Tracker, run_id: str) -> None:
        """A run that MLflow refuses does not hold up the others."""
        try:
            tracker.log(run_id)
            self._failures.pop(run_id, None)
        except Exception as error:
            if not tracker.is_reachable():
                raise
            self._failures[run_id] = error
        self._waiting.discard(run_id)
