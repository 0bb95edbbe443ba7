"""Looking at an actor from outside, on its node: a stuck one cannot answer, nor tidy up."""

import os
import struct
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

# Inherited by what an actor starts, so that its orphans can be told from other people's processes.
MARK = "DISTMOEA_ACTOR"
DEADLINE = struct.Struct("d")
_PATIENCE_SECONDS = 15


@dataclass(frozen=True)
class Post:
    """Where an actor is. `deadline_file` holds the time by which its batch is due."""

    node: str
    host: str
    pid: int
    mark: str
    digest: str
    deadline_file: Path
    versions: dict[str, str]


def overdue(posts: Sequence[Post]) -> set[str]:
    """The marks of the actors whose batch is past its deadline."""
    return {mark for marks in _on_their_nodes(_overdue, posts) for mark in marks}


def end_children(posts: Sequence[Post]) -> None:
    """End all that these actors have started, whether they are alive or not."""
    _on_their_nodes(_end_children, posts)


def _on_their_nodes(
    work: Callable[[list[Post]], list[str]], posts: Sequence[Post]
) -> list[list[str]]:
    """The answers of the nodes that give one."""
    if not posts:
        return []
    nodes = {post.node for post in posts}
    groups = {node: [post for post in posts if post.node == node] for node in nodes}
    here = groups.pop(ray.get_runtime_context().get_node_id(), [])
    calls = [
        _call.options(scheduling_strategy=NodeAffinitySchedulingStrategy(node, soft=False)).remote(
            work, group
        )
        for node, group in groups.items()
    ]
    answers = [work(here)] if here else []
    for call in ray.wait(calls, num_returns=len(calls), timeout=_PATIENCE_SECONDS)[0]:
        with suppress(ray.exceptions.RayError):
            answers.append(ray.get(call))
    return answers


@ray.remote(num_cpus=0, max_retries=0)
def _call(work: Callable[[list[Post]], list[str]], posts: list[Post]) -> list[str]:
    return work(posts)


def _overdue(posts: list[Post]) -> list[str]:
    late = []
    for post in posts:
        with suppress(OSError, struct.error):
            if DEADLINE.unpack(post.deadline_file.read_bytes())[0] < time.monotonic():
                late.append(post.mark)
    return late


def _end_children(posts: list[Post]) -> list[str]:
    marks, doomed = {post.mark for post in posts}, []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.pid != os.getpid() and process.environ().get(MARK) in marks:
                doomed += [process, *process.children(recursive=True)]
    for post in posts:
        with suppress(psutil.Error):
            actor = psutil.Process(post.pid)
            # Its id may have gone to another process; only the actor has that file open.
            if any(file.path == str(post.deadline_file) for file in actor.open_files()):
                actor.suspend()  # or it would start the next simulator
                doomed += [*actor.children(recursive=True), actor]
        with suppress(OSError):  # Windows keeps a file that is open
            post.deadline_file.unlink()
    for process in doomed:
        with suppress(psutil.Error):
            process.kill()
    return []
