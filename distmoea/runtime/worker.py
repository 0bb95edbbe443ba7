"""The long-lived actor that makes runs, one after another."""

import platform
import traceback
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from typing import Any

import ray

import distmoea
from distmoea.core.algorithm import Algorithm
from distmoea.core.run import Run, Settings
from distmoea.core.site import Site
from distmoea.indicators import _Gauge
from distmoea.study.spec import RunRecord

_REPORT_SECONDS = 1.0


@cache
def versions() -> dict[str, str]:
    from llvmlite.binding import get_host_cpu_name

    libraries = {name: metadata.version(name) for name in ("numpy", "numba", "ray")}
    machine = {"python": platform.python_version(), "cpu": get_host_cpu_name()}
    return {"distmoea": distmoea.__version__} | libraries | machine


class Worker:
    def __init__(self) -> None:
        self._loaded: str | None = None

    def ready(self) -> dict[str, str]:
        return versions()

    def run(
        self, problem: list[Any], algorithm: Algorithm, settings: Settings
    ) -> Iterator[float | RunRecord]:
        """Yields the run's progress now and then, and at last its record.

        The problem's reference comes in a list so that Ray does not fetch it for every run.
        """
        try:
            self._load(problem[0])
            run = Run(self._site, algorithm, settings, self._gauge)
            run.advance(_REPORT_SECONDS)
            while not run.finished:
                yield run.progress
                run.advance(_REPORT_SECONDS)
            yield RunRecord.of(run.result(), versions())
        except Exception:
            yield RunRecord.failure(traceback.format_exc(), versions())

    def _load(self, reference: Any) -> None:
        if reference.hex() != self._loaded:
            self._loaded = None
            self._site = Site(ray.cloudpickle.loads(ray.get(reference)))
            self._gauge = _Gauge(self._site.problem.reference_front())
            self._loaded = reference.hex()
