"""Joining a Ray cluster, or starting a private Ray that only this machine can reach."""

import json
import logging
import os
import secrets
import site
import socket
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
import ray
from ray._private import ray_constants

from distmoea.core import machine
from distmoea.core.errors import InputError

# One for the whole process: Ray remembers the first token that it reads.
_TOKEN = secrets.token_hex(32)
# Holds, for a private Ray's actors, the user's own values of the variables that were set for Ray.
_USERS_VALUES = "DISTMOEA_USERS_ENVIRONMENT"
# Ray's sockets lie some 70 bytes below its temporary folder, and their paths may have 103.
_LONGEST_TEMPORARY = 32
_TRIES = 3
# Of the memory that is free at the start; the rest is for the driver and for Ray itself.
_MEMORY_FOR_RUNS = 0.9
# Each lane takes two of the driver's.
_OPEN_FILES = 65_536
_NO_CLIENT = (
    "a ray:// connection (Ray Client) cannot run a study; run it on a node of the cluster with "
    "--address auto or HOST:PORT, or use ray submit or ray job submit (distmoea help cluster)"
)


@contextmanager
def connected(address: str | None = None, least_cpus: int | None = None) -> Iterator[None]:
    """Use the Ray that the caller has started, or else `address`, or else a private one."""
    refuse_client(address)
    _allow_open_files()
    with ExitStack() as stack:
        if ray.is_initialized():
            pass
        elif address:
            stack.callback(ray.shutdown)
            _join(address)
        else:
            home = stack.enter_context(loopback_settings())
            stack.callback(ray.shutdown)
            with environment(home):
                _start_private(max(machine.cpu_count(), least_cpus or 1))
        yield


def refuse_client(address: str | None) -> None:
    target = os.environ.get("RAY_ADDRESS", "") if address == "auto" else address or ""
    if ray.util.client.ray.is_connected() or target.startswith("ray://"):
        raise InputError(_NO_CLIENT)


def on_cluster() -> bool:
    """Whether the caller has joined a Ray that was up, and that may therefore grow."""
    return ray.is_initialized() and not _own_node().is_head()


def session_folder() -> Path:
    return Path(_own_node().get_session_dir_path()).resolve()


def _own_node() -> Any:
    return ray._private.worker._global_node


def _start_private(cpus: int) -> None:
    """Ray gives its processes a fixed time to start, which a loaded machine can miss."""
    for n_tries in range(1, _TRIES + 1):
        earlier = set(psutil.Process().children())
        free = min(machine.memory_bytes(), psutil.virtual_memory().available)
        try:
            ray.init(
                "local",
                num_cpus=cpus,
                include_dashboard=False,
                logging_level=logging.ERROR,
                _memory=int(_MEMORY_FOR_RUNS * free),
            )
            return
        except Exception as error:
            ray.shutdown()
            _end_rays_processes(set(psutil.Process().children()) - earlier)
            if n_tries == _TRIES:
                raise InputError(
                    f"Ray did not start in {_TRIES} tries: {error}\nThe machine may be overloaded "
                    "(see uptime and free); try again when it is quieter. Ray's logs are in "
                    f"{os.environ['RAY_TMPDIR']}/ray/session_latest/logs."
                ) from None


def _end_rays_processes(new_children: set[psutil.Process]) -> None:
    for child in new_children:
        with suppress(psutil.Error):
            if str(Path(ray.__file__).parent) in " ".join(child.cmdline()):
                for process in (*child.children(recursive=True), child):
                    with suppress(psutil.Error):
                        process.kill()


def _allow_open_files() -> None:
    try:
        import resource
    except ImportError:  # Windows has no such limit
        return
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, _OPEN_FILES)
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


@contextmanager
def loopback_settings() -> Iterator[dict[str, str]]:
    """Keep Ray to this machine. Yields further variables, to be set only while its nodes start."""
    private = {
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # a node's address is then 127.0.0.1
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_AUTH_TOKEN": os.environ.get("RAY_AUTH_TOKEN") or _TOKEN,
    }
    before, ray_constants.ENABLE_RAY_CLUSTER = ray_constants.ENABLE_RAY_CLUSTER, False
    try:
        with tempfile.TemporaryDirectory(prefix="distmoea-") as home:
            # Ray's head asks cloud metadata services where it runs, unless its home has this file.
            Path(home, "ray_bootstrap_config.yaml").write_text("{}")
            # Actors start in this home, and must find the packages and caches of the real one.
            starting = {
                "HOME": home,
                "USERPROFILE": home,  # Windows' name for it
                "PYTHONUSERBASE": site.getuserbase(),
                "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME")
                or os.path.expanduser("~/.cache"),  # noqa: PTH111 (Path.home may raise)
                "RAY_TMPDIR": _short_temporary_folder(),
            }
            users = json.dumps({name: os.environ.get(name) for name in starting})
            with environment(private):
                yield starting | {_USERS_VALUES: users}
    finally:
        ray_constants.ENABLE_RAY_CLUSTER = before


def restore_users_environment() -> None:
    """In an actor of a private Ray, undo what was set only for Ray's sake."""
    _set_environment(json.loads(os.environ.pop(_USERS_VALUES, "{}")))


def _short_temporary_folder() -> str:
    wanted = os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()
    for folder in (wanted, "/tmp", "/var/tmp", "/dev/shm"):
        rays = Path(folder, "ray")  # on a shared machine it may be someone else's
        usable = os.access(rays if os.path.lexists(rays) else folder, os.W_OK)
        if usable and (sys.platform == "win32" or len(os.fsencode(folder)) <= _LONGEST_TEMPORARY):
            return folder
    raise InputError(
        f"Ray cannot keep its sockets in {wanted}; set RAY_TMPDIR to a writable folder whose path "
        f"has at most {_LONGEST_TEMPORARY} characters"
    )


@contextmanager
def environment(values: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in values}
    os.environ.update(values)
    try:
        yield
    finally:
        _set_environment(before)


def _set_environment(values: Mapping[str, str | None]) -> None:
    for name, value in values.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value


def _join(address: str) -> None:
    host, _, port = address.rpartition(":")
    if address != "auto" and ("://" in address or not host or not port.isdecimal()):
        raise InputError(
            f"--address takes auto or HOST:PORT on a node of the cluster, not {address!r}; from "
            "elsewhere use ray submit or ray job submit (distmoea help cluster)"
        )
    try:
        if address != "auto":  # Ray itself would try for many minutes
            socket.create_connection((host.strip("[]"), int(port)), timeout=10).close()
        ray.init(address, logging_level=logging.ERROR)
    except (OSError, OverflowError, RuntimeError, ray.exceptions.RayError) as error:
        raise InputError(
            f"cannot join Ray at {address}: {error}\nCheck that its head is up, and that this "
            "machine has its token and the same Ray and Python (distmoea help cluster)."
        ) from None
