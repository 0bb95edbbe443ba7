"""The actors that make one run at a time, and the resources that they hold."""

import time
from collections import deque
from typing import Any

import ray
from ray.util.placement_group import placement_group, remove_placement_group
from ray.util.scheduling_strategies import PlacementGroupSchedulingStrategy

from distmoea.runtime.actors import EvaluationActor, PopulationActor, Worker
from distmoea.runtime.processes import Post
from distmoea.runtime.shape import Resources, Shape, total
from distmoea.study.spec import RunSpec

_REMOTE: dict[type, Any] = {
    kind: ray.remote(kind) for kind in (Worker, PopulationActor, EvaluationActor)
}


class Lane:
    """Its resources are reserved all at once or not at all, so lanes cannot deadlock each other."""

    def __init__(self, shape: Shape, bundles: list[Resources]) -> None:
        self.shape, self.bundles, self.reserved = shape, bundles, total(bundles)
        self.opened_at = self.heard_at = time.monotonic()
        self._group = placement_group(bundles, strategy="PACK")
        pool_size = shape.evaluators.count if shape.evaluators else 0
        self.evaluators = [self._start(EvaluationActor, i, pays=True) for i in range(pool_size)]
        self.hosts = [
            self._start(PopulationActor, i, pays=not pool_size) for i in range(shape.hosts)
        ]
        self.helpers = self.evaluators + self.hosts
        self.worker = self._start(
            Worker, shape.worker_bundle, pays=not self.helpers or bool(shape.resources)
        )
        # Until the actors have answered, this is what the driver waits for.
        self.starting: Any = self.worker.posts.remote(*(one.posts.remote() for one in self.helpers))
        self.posts: list[Post] = []
        # The runs handed to the worker with the stream of each one's news, the current one first.
        self.tasks: deque[tuple[RunSpec, Any]] = deque()

    def close(self) -> None:
        for actor in (self.worker, *self.helpers):
            ray.kill(actor)
        remove_placement_group(self._group)

    def _start(self, kind: type, index: int, pays: bool) -> Any:
        """An actor that mostly waits for others holds nothing."""
        index %= len(self.bundles)
        held = self.bundles[index] if pays else {}
        return (
            _REMOTE[kind]
            .options(
                num_cpus=held.get("CPU", 0),
                num_gpus=held.get("GPU", 0),
                scheduling_strategy=PlacementGroupSchedulingStrategy(self._group, index),
            )
            .remote()
        )
