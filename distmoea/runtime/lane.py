"""The actors that make one run at a time, and the resources that they hold."""

import math
from collections import deque
from dataclasses import dataclass
from typing import Any

import ray
from ray.util.placement_group import placement_group, remove_placement_group
from ray.util.scheduling_strategies import PlacementGroupSchedulingStrategy

from distmoea.runtime.actors import EvaluationActor, PopulationActor, Worker
from distmoea.study.spec import Evaluators, RunSpec

Resources = dict[str, float]

_REMOTE: dict[type, Any] = {
    kind: ray.remote(kind) for kind in (Worker, PopulationActor, EvaluationActor)
}


@dataclass(frozen=True)
class Shape:
    """The helpers that a run needs beside its worker. They get at most `cpus`, if that is set."""

    hosts: int = 0
    evaluators: Evaluators | None = None
    cpus: int | None = None

    def bundles(self, cluster_cpus: float) -> list[Resources]:
        """What the actors that do the work hold. They share CPUs if there are too few."""
        pool = self.evaluators
        count = pool.count if pool else max(self.hosts, 1)
        available = min(self.cpus or math.inf, int(cluster_cpus) or count)
        share = math.floor(1000 / math.ceil(count / available)) / 1000
        bundle = {"CPU": (pool and pool.cpus) or max(share, 0.001)}
        return [bundle | ({"GPU": pool.gpus} if pool and pool.gpus else {})] * count

    def shortfall(self, nodes: list[Resources]) -> str | None:
        """Why `nodes` cannot hold this shape even when they are idle; None if they can."""
        bundles = self.bundles(sum(node.get("CPU", 0) for node in nodes))
        room = sum(
            min(int(node.get(kind, 0) / amount + 1e-9) for kind, amount in bundles[0].items())
            for node in nodes
        )
        if room >= len(bundles):
            return None
        each = " and ".join(f"{amount:g} {kind}" for kind, amount in bundles[0].items())
        have = " and ".join(f"{sum(n.get(kind, 0) for n in nodes):g} {kind}" for kind in bundles[0])
        return (
            f"a run needs {len(bundles)} x {each}, but there is room for {room} "
            f"({have} on {len(nodes)} node{'s' * (len(nodes) != 1)})"
        )


class Lane:
    """Its resources are reserved all at once or not at all, so lanes cannot deadlock each other."""

    def __init__(self, shape: Shape, cluster_cpus: float) -> None:
        self.shape, self._bundles = shape, shape.bundles(cluster_cpus)
        self.cpus = sum(bundle["CPU"] for bundle in self._bundles)
        self._group = placement_group(self._bundles, strategy="PACK")
        pool_size = shape.evaluators.count if shape.evaluators else 0
        self.evaluators = [self._start(EvaluationActor, i, pays=True) for i in range(pool_size)]
        self.hosts = [
            self._start(PopulationActor, i, pays=not pool_size) for i in range(shape.hosts)
        ]
        helpers = self.evaluators + self.hosts
        self.worker = self._start(Worker, 0, pays=not helpers)
        # Until the actors have answered, this is what the driver waits for.
        self.starting: Any = self.worker.ready.remote(*(one.ready.remote() for one in helpers))
        # The runs handed to the worker with the stream of each one's news, the current one first.
        self.tasks: deque[tuple[RunSpec, Any]] = deque()

    def close(self) -> None:
        for actor in (self.worker, *self.hosts, *self.evaluators):
            ray.kill(actor)
        remove_placement_group(self._group)

    def _start(self, kind: type, index: int, pays: bool) -> Any:
        """An actor that mostly waits for others holds nothing."""
        index %= len(self._bundles)
        held = self._bundles[index] if pays else {}
        return (
            _REMOTE[kind]
            .options(
                num_cpus=held.get("CPU", 0),
                num_gpus=held.get("GPU", 0),
                scheduling_strategy=PlacementGroupSchedulingStrategy(self._group, index),
            )
            .remote()
        )
