"""The long-lived actors: one that makes runs, and two kinds that help it."""

import os
import platform
import secrets
import socket
import statistics
import time
import traceback
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib import metadata
from typing import Any

import ray

from distmoea.core.algorithm import Algorithm
from distmoea.core.allocator import keeping_freed_memory
from distmoea.core.member import Member
from distmoea.core.noise import Noise
from distmoea.core.problem import Problem
from distmoea.core.run import Run, Settings
from distmoea.core.site import BatchKey
from distmoea.core.version import __version__
from distmoea.indicators import _Gauge
from distmoea.kernels import threads
from distmoea.kernels.arrays import Floats
from distmoea.runtime import checkpoint
from distmoea.runtime.alarm import Alarm
from distmoea.runtime.connection import restore_users_environment, session_folder
from distmoea.runtime.processes import MARK, Post
from distmoea.runtime.sites import ActorSite
from distmoea.runtime.wire import HelperLost, code_digest, fetch, pack, unpack, unpack_problem
from distmoea.study.inputs import Inputs, files_read
from distmoea.study.spec import RunRecord

_REPORT_SECONDS = 1.0
# Spreading pays if a batch takes as long as several actor calls, and start-up is earned back.
_DEAR_BATCH_SECONDS, _WORTH_MOVING_SECONDS = 0.02, 15.0
_IDLE_POOL = (
    "this method evaluates mostly one solution at a time, so its evaluators cannot help; leave "
    "them out, or use a method with whole generations, such as nsga2"
)


@dataclass(frozen=True)
class Order:
    """One run, as it is sent to a worker. `problem` is a reference that is fetched only once."""

    problem: Any
    inputs: Inputs | None
    algorithm: bytes
    settings: Settings
    start: Floats | None
    timeout: float | None
    threads: int
    checkpoint: bytes | None
    checkpoint_seconds: float
    hosts: Sequence[Any]
    evaluators: Sequence[Any]


@dataclass(frozen=True)
class Report:
    """News of a run in progress. `dear` says that its populations are worth an actor each."""

    progress: float
    checkpoint: bytes | None = None
    dear: bool = False
    note: str | None = None


@cache
def versions() -> dict[str, str]:
    from llvmlite.binding import get_host_cpu_name

    libraries = {name: metadata.version(name) for name in ("numpy", "numba", "ray")}
    machine = {"python": platform.python_version(), "cpu": get_host_cpu_name()}
    return {"distmoea": __version__} | libraries | machine


class _Actor:
    _loaded: Any = None
    _problem: Problem

    def __init__(self) -> None:
        restore_users_environment()
        os.environ[MARK] = mark = secrets.token_hex(8)
        self._post = Post(
            ray.get_runtime_context().get_node_id(),
            socket.gethostname(),
            os.getpid(),
            mark,
            code_digest(),
            session_folder() / f"distmoea-{mark}",
            versions(),
        )
        self._alarm = Alarm(self._post.deadline_file)

    def posts(self, *others: list[Post]) -> list[Post]:
        """Where this actor is, and those that answered `others`."""
        return [self._post, *(post for posts in others for post in posts)]

    def load(
        self,
        problem: list[Any],
        timeout: float | None = None,
        evaluators: Sequence[Any] = (),
        hosts: Sequence[Any] = (),
    ) -> None:
        """The reference comes in a list, so that Ray does not fetch it for every run.

        A user's problem is unpacked for each run, so that it keeps nothing from the last.
        """
        if problem[0] != self._loaded or not self._problem.built_in:
            self._loaded = None
            self._problem, self._noise = unpack_problem(fetch(problem[0]))
            self._loaded = problem[0]
        self._alarm.timeout = timeout or 0.0
        self._site = ActorSite(self._problem, self._noise, self._alarm, hosts, evaluators)


class EvaluationActor(_Actor):
    def assess(self, X: bytes, key: BatchKey) -> bytes:
        """The evaluated rows, the seconds that they took, and whether they drew random numbers."""
        if self._noise:
            self._noise.seed(key)
        before, began = self._noise and self._noise.state(), time.perf_counter()
        batch = self._problem._assess(unpack(X))
        seconds = time.perf_counter() - began
        return pack((batch, seconds, before != (self._noise and self._noise.state())))


class PopulationActor(_Actor):
    def adopt(self, member: bytes) -> None:
        self._member: Member = unpack(member, self._site)

    def serve(self, request: bytes) -> bytes:
        self._site.recent_batch_seconds()  # nobody asks for them here
        return pack(unpack(request).serve(self._member))

    def member(self) -> bytes:
        return pack(self._member)


class Worker(_Actor):
    _gauged: Any = None

    def run(self, order: Order) -> Iterator[Report | RunRecord]:
        """Yields a report now and then, and at last the run's record."""
        try:
            algorithm, run = self._prepare(order), None
            try:
                run = checkpoint.restore(order.checkpoint, self._site) if order.checkpoint else None
            except checkpoint.Unusable as reason:
                yield Report(0.0, note=f"its checkpoint {reason}; it starts afresh")
            run = run or Run(self._site, algorithm, order.settings, self._gauge, order.start)
            with (
                keeping_freed_memory(),
                threads.using(order.threads),
                files_read(order.inputs) as read,
            ):
                yield from self._advance(run, algorithm._crew_size() > 1, order.checkpoint_seconds)
            is_idle = bool(order.evaluators) and run.share_evaluated_singly > 0.5
            record = RunRecord.of(run.result(), versions(), *[_IDLE_POOL] * is_idle)
            yield replace(record, files_read=frozenset(read))
        except HelperLost:
            raise
        except (Exception, SystemExit):
            yield RunRecord.failure(traceback.format_exc(), versions())

    def _prepare(self, order: Order) -> Algorithm:
        loading = [actor.load.remote([order.problem]) for actor in order.evaluators]
        loading += [
            actor.load.remote([order.problem], order.timeout, order.evaluators)
            for actor in order.hosts
        ]
        self.load([order.problem], order.timeout, order.evaluators, order.hosts)
        if self._gauged != order.problem:
            self._gauge, self._gauged = _Gauge(self._problem), order.problem
        fetch(loading)
        Noise().seed(order.settings.seed)  # for a user's algorithm that does not keep to its rng
        return unpack(order.algorithm)

    def _advance(self, run: Run, can_spread: bool, checkpoint_seconds: float) -> Iterator[Report]:
        saved_at, was_dear = time.monotonic(), False
        while True:
            run.advance(min(_REPORT_SECONDS, checkpoint_seconds))
            if run.finished:
                return
            batches = self._site.recent_batch_seconds() or [0.0]
            seconds_left = run.seconds * (1 / max(run.progress, 1e-9) - 1)
            dear = (
                can_spread
                and statistics.median(batches) > _DEAR_BATCH_SECONDS
                and seconds_left > _WORTH_MOVING_SECONDS
            )
            saved = None
            if time.monotonic() - saved_at >= checkpoint_seconds or (dear and not was_dear):
                saved, saved_at = checkpoint.save(run), time.monotonic()
            was_dear |= dear
            yield Report(run.progress, saved, dear)
