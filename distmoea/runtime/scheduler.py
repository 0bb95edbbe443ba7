"""Keeping every lane busy, longest runs first, and resuming runs whose lane is lost."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Generator
from typing import Any

import ray

from distmoea.runtime.actors import Order, Report
from distmoea.runtime.fleet import Fleet
from distmoea.runtime.lane import Lane, Shape
from distmoea.runtime.options import Options
from distmoea.runtime.wire import pack, pack_problem
from distmoea.store.checkpoints import Checkpoints
from distmoea.study.spec import Instance, RunRecord, RunSpec

Event = tuple[RunSpec, float | RunRecord]


class Scheduler:
    def __init__(
        self,
        runs: list[RunSpec],
        options: Options,
        checkpoints: Checkpoints,
        say: Callable[[str], None],
    ) -> None:
        self._options, self._checkpoints, self._say = options, checkpoints, say
        self._fleet = Fleet(options, say)
        self._waiting: defaultdict[Shape, deque[RunSpec]] = defaultdict(deque)
        for run in sorted(runs, key=lambda run: -run.cost):
            hosts = run.method.algorithm._crew_size() if options.placement == "spread" else 0
            self._waiting[Shape(hosts, run.evaluators)].append(run)
        for shape in self._waiting:
            self._fleet.require(shape)
        self._problems: dict[Instance, Any] = {}
        self._restarts: Counter[str] = Counter()

    def events(self) -> Generator[Event, None, None]:
        """Each run's progress now and then, and its record once."""
        try:
            self._dispatch()
            while lanes := {lane.starting or lane.tasks[0][1]: lane for lane in self._fleet.lanes}:
                ready, _ = ray.wait(list(lanes), timeout=1)
                event = self._receive(lanes[ready[0]]) if ready else None
                try:
                    self._dispatch()
                finally:  # whatever stops the study, a finished run is handed over first
                    if event:
                        yield event
        finally:
            for lane in list(self._fleet.lanes):
                self._fleet.close(lane)

    def _receive(self, lane: Lane) -> Event | None:
        if lane.starting:
            self._fleet.started(lane)
            return None
        run, stream = lane.tasks[0]
        try:
            news = ray.get(next(stream))
        except (ray.exceptions.RayError, StopIteration) as error:
            news = self._recover(lane, error)
            if news is None:
                return None
        if isinstance(news, Report):
            self._take_report(lane, run, news)
            return run, news.progress
        lane.tasks.popleft()
        placement = "spread" if lane.shape.hosts else "packed"
        news.summary.update(placement=placement, restarts=self._restarts.pop(run.run_id, 0))
        return run, news

    def _recover(self, lane: Lane, error: Exception) -> RunRecord | None:
        """Queue the lost lane's runs again. Returns a failure if the first is out of tries."""
        run, queued = lane.tasks[0][0], [run for run, _ in lane.tasks]
        self._fleet.close(lane)
        out_of_tries = self._restarts[run.run_id] == self._options.retries
        self._waiting[lane.shape].extendleft(reversed(queued[out_of_tries:]))
        if out_of_tries:
            times = self._options.retries + 1
            return RunRecord.failure(f"{error}\nIts worker was lost {times} times.", {})
        self._restarts[run.run_id] += 1
        self._say(f"lost a worker of {run}; resuming it")
        return None

    def _take_report(self, lane: Lane, run: RunSpec, report: Report) -> None:
        if report.checkpoint is None:
            return
        try:
            self._checkpoints.write(run.run_id, report.checkpoint)
        except OSError as error:
            self._say(f"warning: no checkpoint of {run} was saved: {error.strerror}")
            return
        if report.dear and self._may_spread(lane):
            shape = Shape(run.method.algorithm._crew_size(), cpus=self._fleet.idle_cpus() + 1)
            self._fleet.close(lane)
            self._waiting[shape].append(run)

    def _may_spread(self, lane: Lane) -> bool:
        alone = lane.shape == Shape() and len(lane.tasks) == 1 and not any(self._waiting.values())
        return self._options.placement == "auto" and alone and self._fleet.idle_cpus() > 0

    def _dispatch(self) -> None:
        lanes = [lane for lane in self._fleet.lanes if not lane.starting]
        # A second run in hand saves waiting for the driver, but would unbalance the last ones.
        for depth, reserve in ((0, 0), (1, 2 * len(self._fleet.lanes))):
            for lane in lanes:
                if len(lane.tasks) == depth and len(self._waiting[lane.shape]) > reserve:
                    self._submit(lane, self._waiting[lane.shape].popleft())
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
            self._checkpoints.read(run.run_id),
            self._options.checkpoint_seconds,
            lane.hosts,
            lane.evaluators,
        )
        lane.tasks.append((run, lane.worker.run.remote(order)))
