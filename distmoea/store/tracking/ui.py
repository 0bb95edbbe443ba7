"""Serving MLflow's UI for a results folder."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from distmoea.core.errors import InputError
from distmoea.store.tracking.connection import OFFLINE, advice
from distmoea.store.tracking.tracker import Tracker

_HOST = "127.0.0.1"
_USUAL_PORT = 5000


@contextmanager
def serve_ui(root: Path, port: int | None) -> Iterator[tuple[str, subprocess.Popen[bytes] | None]]:
    """The link to the folder's runs table, and the server unless the user has their own."""
    port = _free_port(port)
    tracker = Tracker(root)
    try:
        page = tracker.page()
    except Exception as error:
        raise InputError(f"cannot open MLflow's records ({error}); {advice(root, error)}") from None
    if tracker.uri.startswith("http"):
        yield tracker.uri.rstrip("/") + page, None
        return
    options = ["--backend-store-uri", tracker.uri, "--host", _HOST, "--port", str(port)]
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        Path(scratch, "log").open("wb") as log,
    ):
        server = subprocess.Popen(
            [sys.executable, "-m", "mlflow", "ui", "--workers", "1", *options],
            env=os.environ | OFFLINE | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"},
            cwd=scratch,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        family: list[psutil.Process] = []  # noted early, as the server may die before its children
        try:
            while not _listens(port):
                if server.poll() is not None:
                    said = Path(log.name).read_text(errors="replace")
                    raise InputError(f"MLflow's UI did not start:\n{said}")
                time.sleep(0.2)
            family = _family(server)
            yield f"http://{_HOST}:{port}{page}", server
        finally:
            for process in {*family, *_family(server)}:
                with suppress(psutil.Error):
                    process.terminate()
            server.wait()


def _family(server: subprocess.Popen[bytes]) -> list[psutil.Process]:
    with suppress(psutil.Error):
        if server.poll() is None:
            parent = psutil.Process(server.pid)
            return [parent, *parent.children(recursive=True)]
    return []


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0


def _free_port(wanted: int | None) -> int:
    for port in (_USUAL_PORT, 0) if wanted is None else (wanted,):
        with suppress(OSError), socket.create_server((_HOST, port)) as trial:
            return int(trial.getsockname()[1])
    raise InputError(f"port {wanted} is taken; choose another with --port")
