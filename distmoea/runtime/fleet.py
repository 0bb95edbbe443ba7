"""Opening and closing lanes as runs wait and as nodes come and go."""

import math
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import ray

from distmoea.core.errors import InputError
from distmoea.runtime import processes
from distmoea.runtime.actors import versions
from distmoea.runtime.connection import on_cluster
from distmoea.runtime.lane import Lane
from distmoea.runtime.options import Options
from distmoea.runtime.shape import Resources, Shape, holds, shortfall, total
from distmoea.runtime.wire import code_digest

_CENSUS_SECONDS = 2.0
_FAILED_ROUNDS = 5
_QUIET_SECONDS = 60
# A difference in these can change the last bits of a result.
_SHOULD_MATCH = ("numpy", "numba")


class Fleet:
    """On a cluster it asks for more than there is, to use late nodes and tell an autoscaler."""

    def __init__(self, options: Options, say: Callable[[str], None]) -> None:
        self.lanes: list[Lane] = []
        self.nodes: dict[str, Resources] = {}
        self._options, self._say = options, say
        self._can_grow = options.address is not None or on_cluster()
        self._plans: dict[Shape, tuple[list[Resources], str | None]] = {}
        self._counted_at, self._busy_at = -math.inf, time.monotonic()
        self._failed_rounds, self._failed_at = 0, -math.inf
        self._said_waiting, self._said = False, set[str]()
        self.census()

    def census(self) -> None:
        """Lanes that are still to start are planned anew whenever the nodes change."""
        nodes = {node["NodeID"]: node["Resources"] for node in ray.nodes() if node["Alive"]}
        self._counted_at = time.monotonic()
        if nodes.keys() == self.nodes.keys():
            return
        self.nodes, self._plans, self._failed_rounds = nodes, {}, 0
        self._total = total(nodes.values())
        outdated = [one for one in self.lanes if self._plan(one.shape) != (one.bundles, None)]
        self.close(*(lane for lane in outdated if lane.starting))

    def idle_cpus(self) -> int:
        allowed = min(self._total["CPU"], self._options.workers or math.inf)
        return int(allowed - sum(lane.reserved["CPU"] for lane in self.lanes if lane.tasks) + 1e-9)

    def require(self, shape: Shape) -> None:
        """Refuse a shape that a Ray that cannot grow will never hold."""
        if not self._can_grow and (reason := self._plan(shape)[1]):
            raise InputError(
                f"{reason}; ask for less under resources or evaluators, or give the --address of "
                "a cluster that has it"
            )

    def fit(self, waiting: Mapping[Shape, int]) -> None:
        """Close the lanes that no run waits for, and open those that fit, in the order given."""
        if time.monotonic() - self._counted_at > _CENSUS_SECONDS:
            self.census()
        spare = dict(waiting)
        for lane in sorted(self.lanes, key=lambda lane: lane.starting is not None):
            if not lane.tasks and spare.get(lane.shape, 0) > 0:
                spare[lane.shape] -= 1
            elif not lane.tasks:
                self.close(lane)
        room = self._total + self._total if self._can_grow else self._total.copy()
        for lane in self.lanes:
            if not self._plan(lane.shape)[1]:
                room.subtract(lane.reserved)
        for shape in sorted(spare, key=lambda shape: self._plan(shape)[1] is not None):
            self._open(shape, spare[shape], room)
        self._watch_the_wait()

    def started(self, lane: Lane) -> None:
        """Take the answer of a starting lane."""
        try:
            posts = ray.get(lane.starting)
        except ray.exceptions.RayError as error:
            self._failed_to_start(lane, error)
            return
        for post in posts:
            self._compare_versions(post)
        lane.starting, lane.posts, self._failed_rounds = None, posts, 0

    def close(self, *lanes: Lane) -> None:
        """A user's objective that is broken off may leave programs running."""
        try:
            processes.end_children([post for lane in lanes for post in self._untidy(lane)])
        finally:
            for lane in lanes:
                self.lanes.remove(lane)
                lane.close()

    def _untidy(self, lane: Lane) -> Sequence[processes.Post]:
        is_broken_off = any(not run.instance.problem.built_in for run, _ in lane.tasks)
        return [post for post in lane.posts if is_broken_off and post.node in self.nodes]

    def _plan(self, shape: Shape) -> tuple[list[Resources], str | None]:
        """Its bundles on today's nodes, and why they do not fit."""
        if shape not in self._plans:
            nodes = list(self.nodes.values())
            self._plans[shape] = (bundles := shape.bundles(nodes)), shortfall(bundles, nodes)
        return self._plans[shape]

    def _open(self, shape: Shape, count: int, room: Counter[str]) -> None:
        bundles, reason = self._plan(shape)
        needed = total(bundles)
        for _ in range(count):
            # One lane of each shape tells the autoscaler which kinds of node are wanted.
            is_first = all(self._can_grow and lane.shape != shape for lane in self.lanes)
            has_room = not reason and holds(room, needed)
            if len(self.lanes) == self._options.workers:
                return
            if not (is_first or has_room):
                if not self._can_grow and holds(room, {**needed, "memory": 0}):
                    self._say_once("some CPUs stay idle, as the memory does not hold more runs")
                return
            self.lanes.append(Lane(shape, bundles))
            room.subtract(needed if not reason else {})

    def _failed_to_start(self, lane: Lane, error: Exception) -> None:
        """Lanes that were opened together count once, as one lost node fails them all."""
        self.close(lane)
        self.census()
        if lane.opened_at > self._failed_at:
            self._failed_rounds, self._failed_at = self._failed_rounds + 1, time.monotonic()
        if self._failed_rounds >= _FAILED_ROUNDS and not any(one.tasks for one in self.lanes):
            raise InputError(
                f"workers do not start; is the same distmoea installed on every node?\n{error}"
            ) from None

    def _compare_versions(self, post: processes.Post) -> None:
        if post.digest != code_digest():
            raise InputError(
                f"{post.host} has another version of distmoea; install the same on all nodes"
            )
        for name in _SHOULD_MATCH:
            if post.versions[name] != versions()[name]:
                self._say_once(
                    f"warning: {post.host} has {name} {post.versions[name]} and the driver "
                    f"{versions()[name]}, so a seed may not repeat its result; install the same"
                )

    def _say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self._say(message)

    def _watch_the_wait(self) -> None:
        now = time.monotonic()
        if any(lane.starting is None for lane in self.lanes) or not self.lanes:
            self._busy_at, self._said_waiting = now, False
            return
        reasons = [self._plan(lane.shape)[1] for lane in self.lanes]
        patience, waited = self._options.wait_seconds, now - self._busy_at
        if all(reasons) and waited >= patience:
            raise InputError(f"{reasons[0]}; add nodes, ask for less, or raise --wait-seconds")
        if not self._said_waiting and (all(reasons) or waited > _QUIET_SECONDS):
            self._said_waiting = True
            self._say(
                f"{reasons[0]}; waiting up to {patience:g} s for more nodes"
                if all(reasons)
                else "waiting for workers to start, or for resources that other Ray jobs hold"
            )
