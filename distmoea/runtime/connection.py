"""Starting a private Ray that only this machine can reach."""

import logging
import os
import secrets
import site
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

import ray
from ray._private import ray_constants


@contextmanager
def connected(cpus: int | None = None) -> Iterator[None]:
    """Use the Ray that the caller has started, or else a private one for as long as needed."""
    with ExitStack() as stack:
        if not ray.is_initialized():
            _start_private(stack, cpus)
        yield


def _start_private(stack: ExitStack, cpus: int | None) -> None:
    # Ray's head asks cloud metadata services where it runs, unless its home holds this file.
    home = stack.enter_context(tempfile.TemporaryDirectory(prefix="distmoea-"))
    Path(home, "ray_bootstrap_config.yaml").write_text("{}")
    private = {
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # the node's address is then 127.0.0.1
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_AUTH_TOKEN": os.environ.get("RAY_AUTH_TOKEN") or _TOKEN,
    }
    stack.enter_context(_environment(private))
    stack.callback(setattr, ray_constants, "ENABLE_RAY_CLUSTER", ray_constants.ENABLE_RAY_CLUSTER)
    ray_constants.ENABLE_RAY_CLUSTER = False
    stack.callback(ray.shutdown)
    # Workers keep this home, so they are told where the real one has packages and caches.
    real_home = {
        "PYTHONUSERBASE": site.getuserbase(),
        "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME", str(Path.home() / ".cache")),
    }
    with _environment(real_home | {"HOME": home}):
        ray.init(
            address="local", num_cpus=cpus, include_dashboard=False, logging_level=logging.ERROR
        )


# One for the whole process: Ray remembers the first token that it reads.
_TOKEN = secrets.token_hex(32)


@contextmanager
def _environment(values: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in values}
    os.environ.update(values)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
