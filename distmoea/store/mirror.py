"""Logging to MLflow in the background, so that it never holds up or endangers a run."""

import queue
import threading
from pathlib import Path

from distmoea.store.tracking import Tracker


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
        self._thread.join(timeout=5)

    def _work(self, root: Path) -> None:
        try:
            tracker = Tracker(root)
            for run_id in tracker.missing():
                if not self._abandoned.is_set():
                    tracker.log(run_id)
            while (added := self._added.get()) and not self._abandoned.is_set():
                tracker.log(added)
        except Exception as error:
            self.error = error
