"""Keeping every lane busy, longest runs first, and resuming runs whose lane is lost or stuck."""

import time
from collections import defaultdict, deque
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from typing import Any

import ray

from distmoea.runtime import processes
from distmoea.runtime.actors import Order, Report
from distmoea.runtime.alarm import too_slow
from distmoea.runtime.fleet import Fleet
from distmoea.runtime.lane import Lane
from distmoea.runtime.options import Options
from distmoea.runtime.progress import Activity
from distmoea.runtime.retries import Retries, is_out_of_memory, roomier
from distmoea.runtime.shape import Shape
from distmoea.runtime.wire import pack, pack_problem
from distmoea.store.checkpoints import Checkpoints
from distmoea.study.spec import Instance, RunRecord, RunSpec

Event = tuple[RunSpec, float | RunRecord]

_ROUND_SECONDS = 1.0


class Scheduler:
    def __init__(
        self,
        runs: list[RunSpec],
        options: Options,
        checkpoints: Checkpoints,
        say: Callable[[str], None],
    ) -> None:
        self._options, self._checkpoints, self._say = options, checkpoints, say
        self._fleet, self._retries = Fleet(options, say), Retries(options.retries)
        self._waiting: defaultdict[Shape, deque[RunSpec]] = defaultdict(deque)
        for run in sorted(runs, key=lambda run: -run.cost):
            self._waiting[Shape.of(run, options.placement == "spread")].append(run)
        for shape in self._waiting:
            self._fleet.require(shape)
        self._problems: dict[Instance, Any] = {}

    def events(self) -> Generator[Event | Activity, None, None]:
        """Each run's progress now and then, its record once, and every second what goes on."""
        next_round = 0.0
        try:
            self._dispatch()
            while lanes := {lane.starting or lane.tasks[0][1]: lane for lane in self._fleet.lanes}:
                ready, _ = ray.wait(list(lanes), timeout=_ROUND_SECONDS)
                events: list[Event | Activity] = []
                try:
                    events += self._receive(lanes[ready[0]]) if ready else []
                    if time.monotonic() >= next_round:
                        events += [*self._stop_overdue(), self._activity()]
                        next_round = time.monotonic() + _ROUND_SECONDS
                    self._dispatch()
                finally:  # whatever stops the study, a finished run is handed over first
                    yield from events
        finally:
            self._fleet.close(*self._fleet.lanes)

    def _receive(self, lane: Lane) -> list[Event]:
        if lane.starting:
            self._fleet.started(lane)
            return []
        run, stream = lane.tasks[0]
        try:
            news = ray.get(next(stream))
        except (ray.exceptions.RayError, StopIteration) as error:
            return self._recover(lane, error)
        lane.heard_at = time.monotonic()
        if isinstance(news, Report):
            self._take_report(lane, run, news)
            return [(run, news.progress)]
        if news.summary["status"] == "failed" and lane.helpers:  # some may still be at its batch
            self._give_up(lane)
        else:
            lane.tasks.popleft()
        return [self._ended(lane, run, news)]

    def _ended(self, lane: Lane, run: RunSpec, record: RunRecord) -> Event:
        placement = "spread" if lane.shape.hosts else "packed"
        record.summary.update(placement=placement, restarts=self._retries.close(run.run_id))
        return run, record

    def _give_up(self, lane: Lane) -> RunSpec:
        """Close a lane. Returns its current run, and queues the others again."""
        run, *others = (run for run, _ in lane.tasks)
        self._fleet.close(lane)
        self._waiting[lane.shape].extendleft(reversed(others))
        return run

    def _recover(self, lane: Lane, error: Exception) -> list[Event]:
        """Queue the lost lane's runs again. Returns a failure if the first is out of tries."""
        self._fleet.census()
        run, shape = self._give_up(lane), lane.shape
        if not self._retries.grant(run.run_id, error):
            cause = "ran out of memory" if is_out_of_memory(error) else "was lost"
            failure = f"{error}\nIts worker {cause} {self._options.retries + 1} times in a row."
            return [self._ended(lane, run, RunRecord.failure(failure, {}))]
        nodes = [self._fleet.nodes.get(post.node, {}) for post in lane.posts]
        if all(nodes) and _was_killed(error):
            shape = roomier(shape, lane.reserved, nodes[0], self._retries.is_last(run.run_id))
        if is_out_of_memory(error):
            self._move_alike(run, lane.shape, shape)
        self._waiting[shape].appendleft(run)
        more = " with more memory" * (shape.memory > lane.shape.memory)
        self._say(f"lost a worker of {run}; resuming it{more}")
        return []

    def _move_alike(self, run: RunSpec, old: Shape, new: Shape) -> None:
        """The other runs on its problem would meet the same end."""
        for other in self._waiting.pop(old, ()):
            self._waiting[new if other.instance is run.instance else old].append(other)

    def _stop_overdue(self) -> Iterator[Event]:
        now = time.monotonic()
        silent = {
            lane: timeout
            for lane in self._fleet.lanes
            if lane.tasks
            and (timeout := lane.tasks[0][0].needs.timeout)
            and now - lane.heard_at > timeout
        }
        late = processes.overdue([post for lane in silent for post in lane.posts])
        for lane, timeout in silent.items():
            if any(post.mark in late for post in lane.posts):
                failure = RunRecord.failure(f"TimeoutError: {too_slow(timeout)}", {})
                yield self._ended(lane, self._give_up(lane), failure)

    def _activity(self) -> Activity:
        now, busy = time.monotonic(), [lane for lane in self._fleet.lanes if lane.tasks]
        return Activity(
            silent_seconds={lane.tasks[0][0]: now - lane.heard_at for lane in busy},
            n_busy_nodes=len({post.node for lane in busy for post in lane.posts}),
            n_nodes=len(self._fleet.nodes),
        )

    def _take_report(self, lane: Lane, run: RunSpec, report: Report) -> None:
        if report.note:
            self._say(f"{run}: {report.note}")
        if report.checkpoint is None:
            return
        try:
            self._checkpoints.write(run.run_id, report.checkpoint)
        except OSError as error:
            self._say(f"warning: no checkpoint of {run} was saved: {error.strerror}")
            return
        self._retries.progressed(run.run_id)
        if report.dear and self._may_spread(lane):
            shape = replace(Shape.of(run, spread=True), cpus=self._fleet.idle_cpus() + 1)
            self._waiting[replace(shape, memory=lane.shape.memory)].append(self._give_up(lane))

    def _may_spread(self, lane: Lane) -> bool:
        is_plain = not lane.helpers and not lane.shape.resources
        alone = is_plain and len(lane.tasks) == 1 and not any(self._waiting.values())
        return self._options.placement == "auto" and alone and self._fleet.idle_cpus() > 0

    def _dispatch(self) -> None:
        lanes = [lane for lane in self._fleet.lanes if not lane.starting]
        for lane in lanes:
            if not lane.tasks and self._waiting[lane.shape]:
                lane.heard_at = time.monotonic()
                self._submit(lane, self._waiting[lane.shape].popleft())
        # A second run in hand saves waiting for the driver, but would unbalance the last ones.
        for lane in lanes:
            waiting = self._waiting[lane.shape]
            are_many = len(waiting) > 2 * len(self._fleet.lanes)
            # A deadline must belong to the run that the driver takes for the current one.
            if len(lane.tasks) == 1 and are_many and waiting[0].needs.timeout is None:
                self._submit(lane, waiting.popleft())
        wanted = sorted((s for s, runs in self._waiting.items() if runs), key=self._urgency)
        self._fleet.fit({shape: len(self._waiting[shape]) for shape in wanted})

    def _urgency(self, shape: Shape) -> float:
        return -self._waiting[shape][0].cost

    def _submit(self, lane: Lane, run: RunSpec) -> None:
        if run.instance not in self._problems:
            self._problems[run.instance] = ray.put(pack_problem(run.instance.problem))
        order = Order(
            self._problems[run.instance],
            run.instance.inputs,
            pack(run.method.algorithm),
            run.settings,
            run.instance.start,
            run.needs.timeout,
            run.needs.threads,
            self._checkpoints.read(run.run_id),
            self._options.checkpoint_seconds,
            lane.hosts,
            lane.evaluators,
        )
        lane.tasks.append((run, lane.worker.run.remote(order)))


def _was_killed(error: Exception) -> bool:
    """As opposed to cut off: a node takes a while to be missed."""
    return not isinstance(error, ray.exceptions.ActorUnavailableError) and not getattr(
        error, "preempted", False
    )
