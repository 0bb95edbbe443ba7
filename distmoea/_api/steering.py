"""A run in the user's own process: its progress line, and Ctrl-C."""

import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from types import FrameType

from distmoea.core.brake import Brake
from distmoea.core.clock import clock
from distmoea.core.run import Run
from distmoea.core.search import Search
from distmoea.core.site import Site

_QUIET_SECONDS, _TICK_SECONDS = 2.0, 0.25
_BAR, _LINE = 20, 70


@contextmanager
def orderly_interrupts(brake: Brake) -> Iterator[None]:
    """A first Ctrl-C waits for a method to end its step, lest it leave a row half written."""

    def interrupt(_: int, frame: FrameType | None) -> None:
        stack = {one.f_code for one, _ in traceback.walk_stack(frame)}
        is_in_method = Search.advance.__code__ in stack and Site.assess.__code__ not in stack
        if brake.error or clock.is_compiling or not is_in_method:
            raise KeyboardInterrupt
        brake.pull_for(KeyboardInterrupt())

    is_ours = threading.current_thread() is threading.main_thread()
    if not is_ours or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def progress_line(run: Run, wanted: bool | None) -> Iterator[None]:
    """Drawn by a thread, since the run may be busy for long in the objective or the compiler."""
    is_watched = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    if not (is_watched if wanted is None else wanted):
        yield
        return
    ended = threading.Event()
    thread = threading.Thread(target=_keep_drawing, args=(run, ended, bool(wanted)), daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def _keep_drawing(run: Run, ended: threading.Event, at_once: bool) -> None:
    began, began_working = time.perf_counter(), clock.now()
    if not at_once and ended.wait(_QUIET_SECONDS):
        return
    while not ended.is_set():
        share, worked = run.progress, clock.now() - began_working
        left = f"{_time(worked * (1 / share - 1))} left" if share else "starting"
        _draw(run, "compiling" if clock.is_compiling else left)
        ended.wait(_TICK_SECONDS)
    _draw(run, f"took {_time(time.perf_counter() - began)}", end="\n")


def _draw(run: Run, note: str, end: str = "") -> None:
    bar = ("#" * int(run.progress * _BAR)).ljust(_BAR, "-")
    line = f"[{bar}] {run.progress:4.0%}, {run.evaluations:,} evaluations, {note}"
    print(f"\r{line:{_LINE}}", end=end, file=sys.stderr, flush=True)


def _time(seconds: float) -> str:
    return str(timedelta(seconds=round(min(seconds, 1e9))))
