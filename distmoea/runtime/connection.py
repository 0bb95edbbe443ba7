"""Joining a Ray cluster, or starting a private Ray that only this machine can reach."""

import json
import logging
import os
import secrets
import site
import socket
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

import ray
from ray._private import ray_constants

from distmoea.core.errors import InputError

# One for the whole process: Ray remembers the first token that it reads.
_TOKEN = secrets.token_hex(32)
# Holds, for a private Ray's actors, the user's own values of the variables that were set for Ray.
_USERS_VALUES = "DISTMOEA_USERS_ENVIRONMENT"
# Ray's sockets lie some 70 bytes below its temporary folder, and their paths may have 103.
_LONGEST_TEMPORARY = 32


@contextmanager
def connected(address: str | None = None, least_cpus: int | None = None) -> Iterator[None]:
    """Use the Ray that the caller has started, or else `address`, or else a private one."""
    with ExitStack() as stack:
        if ray.is_initialized():
            pass
        elif address:
            stack.callback(ray.shutdown)
            _join(address)
        else:
            home = stack.enter_context(loopback_settings())
            stack.callback(ray.shutdown)
            cpus = least_cpus if least_cpus and least_cpus > (os.cpu_count() or 1) else None
            with environment(home):
                ray.init(
                    "local", num_cpus=cpus, include_dashboard=False, logging_level=logging.ERROR
                )
        yield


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
        if usable and len(os.fsencode(folder)) <= _LONGEST_TEMPORARY:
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
            "elsewhere use ray submit or ray job submit (docs/cluster.md)"
        )
    try:
        if address != "auto":  # Ray itself would try for many minutes
            socket.create_connection((host.strip("[]"), int(port)), timeout=10).close()
        ray.init(address, logging_level=logging.ERROR)
    except (OSError, OverflowError, ray.exceptions.RayError) as error:
        raise InputError(
            f"cannot join Ray at {address}: {error}\nCheck that its head is up and that this "
            "machine has its token (docs/cluster.md)."
        ) from None
