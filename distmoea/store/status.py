"""What a driver at work tells other processes about its study."""

import json
import os
import socket
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import psutil

from distmoea.store import disk

_FILE = ".status.json"


@dataclass(frozen=True)
class Running:
    run_id: str
    name: str
    progress: float
    silent_seconds: float


@dataclass(frozen=True)
class Status:
    running: list[Running] = field(default_factory=list)
    n_busy_nodes: int = 0
    n_nodes: int = 0
    seconds_left: float | None = None
    written_at: float = field(default_factory=time.time)
    host: str = field(default_factory=socket.gethostname)
    pid: int = field(default_factory=os.getpid)

    def write(self, root: Path) -> None:
        # It is only news: a full disk must not stop the study here.
        with suppress(OSError), disk.atomically(root / _FILE, durably=False) as temporary:
            temporary.write_text(json.dumps(asdict(self)), encoding="utf-8")


def clear_status(root: Path) -> None:
    with suppress(OSError):
        (root / _FILE).unlink()


def read_status(root: Path) -> Status | None:
    """None if no driver is at work. One on another machine may have been killed since."""
    try:
        fields = json.loads((root / _FILE).read_text(encoding="utf-8"))
        status = Status(**fields | {"running": [Running(**run) for run in fields["running"]]})
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return status if status.host != socket.gethostname() or _is_alive(status) else None


def _is_alive(status: Status) -> bool:
    try:
        driver = psutil.Process(status.pid)
        is_the_writer = driver.create_time() < status.written_at + 2
        return is_the_writer and driver.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
