"""Opening and closing lanes as runs wait and as nodes come and go."""

import math
import time
from collections.abc import Callable, Mapping

import ray

from distmoea.core.errors import InputError
from distmoea.runtime.lane import Lane, Resources, Shape
from distmoea.runtime.options import Options
from distmoea.runtime.wire import code_digest

_CENSUS_SECONDS = 2.0
_FAILED_STARTS = 5
_QUIET_SECONDS = 60


class Fleet:
    """On a cluster it asks for more than there is, to use late nodes and tell an autoscaler."""

    def __init__(self, options: Options, say: Callable[[str], None]) -> None:
        self.lanes: list[Lane] = []
        self._options, self._say = options, say
        self._can_grow = options.address is not None
        self._nodes: list[Resources] = []
        self._counted_at, self._busy_at = -math.inf, time.monotonic()
        self._said_waiting, self._failed_starts = False, 0

    @property
    def nodes(self) -> list[Resources]:
        if time.monotonic() - self._counted_at > _CENSUS_SECONDS:
            self._nodes = [node["Resources"] for node in ray.nodes() if node["Alive"]]
            self._counted_at = time.monotonic()
        return self._nodes

    @property
    def cpus(self) -> float:
        return sum(node.get("CPU", 0) for node in self.nodes)

    def idle_cpus(self) -> int:
        allowed = min(self.cpus, self._options.workers or math.inf)
        return int(allowed - sum(lane.cpus for lane in self.lanes if lane.tasks) + 1e-9)

    def require(self, shape: Shape) -> None:
        """Refuse a shape that a Ray that cannot grow will never hold."""
        if not self._can_grow and (reason := shape.shortfall(self.nodes)):
            raise InputError(f"{reason}; lower count, cpus or gpus under evaluators")

    def fit(self, waiting: Mapping[Shape, int]) -> None:
        """Close the lanes that no run waits for, and open those that fit, in the order given."""
        spare = dict(waiting)
        for lane in sorted(self.lanes, key=lambda lane: lane.starting is not None):
            if not lane.tasks and spare.get(lane.shape, 0) > 0:
                spare[lane.shape] -= 1
            elif not lane.tasks:
                self.close(lane)
        room = self.cpus * 2 + 4 if self._can_grow else self.cpus
        room -= sum(lane.cpus for lane in self.lanes)
        for shape in sorted(spare, key=lambda shape: shape.shortfall(self.nodes) is not None):
            needed = sum(bundle["CPU"] for bundle in shape.bundles(self.cpus))
            for _ in range(spare[shape]):
                full = needed > room + 1e-9 or len(self.lanes) == self._options.workers
                if full and self.lanes:
                    break
                self.lanes.append(Lane(shape, self.cpus))
                room -= needed
        self._watch_the_wait()

    def started(self, lane: Lane) -> None:
        """Take the answer of a starting lane."""
        try:
            digests = ray.get(lane.starting)
        except ray.exceptions.RayError as error:
            self.close(lane)
            self._failed_starts += 1
            if self._failed_starts >= _FAILED_STARTS and not any(one.tasks for one in self.lanes):
                raise InputError(
                    f"workers do not start; is distmoea installed on every node?\n{error}"
                ) from None
            return
        if digests != {code_digest()}:
            raise InputError("a node has another version of distmoea; install the same on all")
        lane.starting, self._failed_starts = None, 0

    def close(self, lane: Lane) -> None:
        self.lanes.remove(lane)
        lane.close()

    def _watch_the_wait(self) -> None:
        now = time.monotonic()
        if any(lane.starting is None for lane in self.lanes) or not self.lanes:
            self._busy_at, self._said_waiting = now, False
            return
        reasons = [lane.shape.shortfall(self.nodes) for lane in self.lanes]
        patience, waited = self._options.wait_seconds, now - self._busy_at
        if all(reasons) and waited >= patience:
            raise InputError(f"{reasons[0]}; add nodes, ask for less, or raise --wait-seconds")
        if not self._said_waiting and (all(reasons) or waited > _QUIET_SECONDS):
            self._said_waiting = True
            self._say(
                f"{reasons[0]}; waiting up to {patience:g} s for more nodes"
                if all(reasons)
                else "waiting for CPUs that other Ray jobs hold"
            )
