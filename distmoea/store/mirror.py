"""Logging to MLflow in the background, so that it never holds up or endangers a run."""

import itertools
import queue
import threading
from pathlib import Path

from distmoea.store.layout import locked
from distmoea.store.tracking import LOCK, Tracker


class Mirror:
    """First logs what MLflow lacks, then each run that is added. `error` is why it gave up."""

    def __init__(self, root: Path) -> None:
        self.error: Exception | None = None
        self._added: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._abandoned = threading.Event()
        self._thread = threading.Thread(target=self._work, args=(root,), daemon=True)
        self._thread.start()

    def add(self, run_id: str) -> None:
        self._added.put(run_id)

    def finish(self) -> None:
        self._added.put(None)
        self._thread.join()

    def abandon(self) -> None:
        """Complete the run in hand and leave the others for next time."""
        self._abandoned.set()
        self._added.put(None)
        self._thread.join(timeout=3)

    def _work(self, root: Path) -> None:
        try:
            with locked(root / LOCK, wait=True):
                tracker = Tracker(root)
                for run_id in itertools.chain(tracker.missing(), iter(self._added.get, None)):
                    if self._abandoned.is_set():
                        break
                    tracker.log(run_id)
        except Exception as error:
            self.error = error
