"""How much of this machine we may use. Slurm, containers and taskset allow less than there is."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_MEMBERSHIP, _CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def memory_bytes() -> int:
    installed = psutil.virtual_memory().total
    limits = [*_settings("", "memory.max"), *_settings("memory", "memory.limit_in_bytes")]
    return min([installed, *(int(limit) for (limit,) in limits if limit.isdecimal())])


def cpu_count() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = [*_settings("", "cpu.max"), *_settings("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us")]
    shares = (int(quota) // int(period) for quota, period in quotas if quota.isdecimal())
    return max(min([allowed or 1, *shares]), 1)


def _settings(controller: str, *files: str) -> Iterator[list[str]]:
    """The words of `files` in our control group and each above it. Version 2 has no controller."""
    try:
        memberships = [line.split(":", 2) for line in _MEMBERSHIP.read_text().splitlines()]
    except OSError:
        return
    for _, controllers, group in memberships:
        if controller in controllers.split(","):
            own = Path(group.lstrip("/"))
            for folder in (own, *own.parents):
                with suppress(OSError):
                    texts = [(_CGROUPS / controller / folder / name).read_text() for name in files]
                    yield " ".join(texts).split()
