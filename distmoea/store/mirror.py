"""Logging to MLflow in the background, so that it never holds up or endangers a run."""

import itertools
import queue
import threading
from collections.abc import Iterator
from pathlib import Path

from distmoea.store.layout import locked
from distmoea.store.tracking import LOCK, Tracker, is_up_to_date


class Mirror:
    """First logs what MLflow lacks, then each run that is added. `error` is why it gave up."""

    def __init__(self, root: Path) -> None:
        self.error: Exception | None = None
        self._added: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._abandoned = threading.Event()
        self._thread = threading.Thread(target=self._work, args=(root,), daemon=True)

    def start(self) -> None:
        if self._thread.ident is None:
            self._thread.start()

    def add(self, run_id: str) -> None:
        self._added.put(run_id)

    def finish(self) -> None:
        self.start()
        self._added.put(None)
        self._thread.join()

    def abandon(self) -> None:
        """Complete the run in hand and leave the others for next time."""
        self._abandoned.set()
        self._added.put(None)
        if self._thread.is_alive():
            self._thread.join(timeout=3)

    def _work(self, root: Path) -> None:
        try:
            with locked(root / LOCK, wait=True):
                added: Iterator[str] = iter(self._added.get, None)
                if is_up_to_date(root):
                    if (first := next(added, None)) is None:
                        return
                    added = itertools.chain([first], added)
                tracker = Tracker(root)
                for run_id in itertools.chain(tracker.missing(), added):
                    if self._abandoned.is_set():
                        break
                    tracker.log(run_id)
        except Exception as error:
            self.error = error
