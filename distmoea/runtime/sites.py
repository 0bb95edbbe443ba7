"""The site of a run on Ray: its populations and evaluations may be on other actors."""

import time
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

from distmoea.core.hosts import HostingSite, Hosts
from distmoea.core.member import Member, Request, Served
from distmoea.core.noise import Noise
from distmoea.core.population import Population
from distmoea.core.problem import Problem
from distmoea.core.site import BatchKey, Site
from distmoea.kernels.arrays import Floats
from distmoea.runtime.alarm import Alarm
from distmoea.runtime.pool import EvaluationPool
from distmoea.runtime.wire import fetch, pack, unpack


class ActorSite(HostingSite):
    """Without `hosts` and `evaluators` it does everything itself, and times its evaluations."""

    def __init__(
        self,
        problem: Problem,
        noise: Noise | None,
        alarm: Alarm,
        hosts: Sequence[Any],
        evaluators: Sequence[Any],
    ) -> None:
        super().__init__(problem)
        self._noise, self._alarm, self._hosts = noise, alarm, hosts
        self._pool = EvaluationPool(evaluators) if evaluators else None
        self._batch_seconds: list[float] = []

    def assess(self, X: Floats, key: BatchKey) -> Population:
        began = time.perf_counter()
        if self._noise:
            self._noise.seed(key)
        with self.timed():
            batch = self._pool.assess(X, key) if self._pool else super().assess(X, key)
        self._batch_seconds.append(time.perf_counter() - began)
        return batch

    def timed(self) -> AbstractContextManager[None]:
        return self._alarm.armed() if self._alarm.timeout else super().timed()

    def recent_batch_seconds(self) -> list[float]:
        """How long each batch took since the last call."""
        recent, self._batch_seconds = self._batch_seconds, []
        return recent

    def host(self, members: dict[str, Member]) -> Hosts:
        return _ActorHosts(self, members, self._hosts) if self._hosts else super().host(members)


class _ActorHosts:
    def __init__(self, site: Site, members: dict[str, Member], actors: Sequence[Any]) -> None:
        self._site, self._actors = site, dict(zip(members, actors, strict=False))
        fetch([self._actors[role].adopt.remote(pack(member)) for role, member in members.items()])

    def serve(self, requests: Sequence[Request]) -> list[Served]:
        calls = [self._actors[request.role].serve.remote(pack(request)) for request in requests]
        return [unpack(reply) for reply in fetch(calls)]

    def members(self) -> dict[str, Member]:
        packed = fetch([actor.member.remote() for actor in self._actors.values()])
        return {
            role: unpack(one, self._site) for role, one in zip(self._actors, packed, strict=True)
        }
