"""Keeping every worker busy, longest runs first."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import ray

from distmoea.runtime.worker import Worker
from distmoea.study.spec import Instance, RunRecord, RunSpec


@dataclass(eq=False)
class _Lane:
    """A worker and the runs handed to it, the one in progress first."""

    actor: Any = field(default_factory=lambda: ray.remote(Worker).options(num_cpus=1).remote())
    tasks: deque[tuple[RunSpec, Any]] = field(default_factory=deque)


class Scheduler:
    def __init__(self, runs: list[RunSpec], workers: int | None) -> None:
        self._waiting = deque(sorted(runs, key=lambda run: -run.cost))
        self._n_lanes = min(workers or int(ray.cluster_resources()["CPU"]), len(runs))
        self._lanes: list[_Lane] = []
        self._problems: dict[Instance, Any] = {}

    def events(self) -> Iterator[tuple[RunSpec, float | RunRecord]]:
        """Each run's progress now and then, and its record once."""
        try:
            self._dispatch()
            while busy := {lane.tasks[0][1]: lane for lane in self._lanes if lane.tasks}:
                (stream,), _ = ray.wait(list(busy))
                event = self._receive(busy[stream])
                self._dispatch()
                yield event
        finally:
            for lane in self._lanes:
                ray.kill(lane.actor)

    def _receive(self, lane: _Lane) -> tuple[RunSpec, float | RunRecord]:
        run, stream = lane.tasks[0]
        try:
            event = ray.get(next(stream))
        except ray.exceptions.RayError as error:
            self._lanes.remove(lane)
            self._waiting.extendleft(queued for queued, _ in list(lane.tasks)[1:])
            return run, RunRecord.failure(str(error), {})
        if isinstance(event, RunRecord):
            lane.tasks.popleft()
        return run, event

    def _dispatch(self) -> None:
        while self._waiting and len(self._lanes) < self._n_lanes:
            self._lanes.append(_Lane())
        # A second run in hand saves waiting for the driver, but would unbalance the last ones.
        for depth, reserve in ((0, 0), (1, 2 * len(self._lanes))):
            for lane in self._lanes:
                if len(lane.tasks) == depth and len(self._waiting) > reserve:
                    self._submit(lane, self._waiting.popleft())

    def _submit(self, lane: _Lane, run: RunSpec) -> None:
        if run.instance not in self._problems:
            # As bytes, because Ray would hand the problem's arrays back read-only.
            self._problems[run.instance] = ray.put(ray.cloudpickle.dumps(run.instance.problem))
        problem = [self._problems[run.instance]]
        lane.tasks.append((run, lane.actor.run.remote(problem, run.method.algorithm, run.settings)))
