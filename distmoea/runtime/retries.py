"""Whether a run whose lane was lost gets another try, and with how much memory."""

from collections import Counter
from dataclasses import replace

from ray.exceptions import OutOfMemoryError

from distmoea.runtime.shape import Resources, Shape


class Retries:
    def __init__(self, allowed: int) -> None:
        self._allowed = allowed
        self._in_all: Counter[str] = Counter()
        self._in_a_row: Counter[str] = Counter()

    def grant(self, run_id: str, error: Exception) -> bool:
        """A node that announced its end is no sign of a fault in the run."""
        if not getattr(error, "preempted", False):
            if self.is_last(run_id):
                return False
            self._in_a_row[run_id] += 1
        self._in_all[run_id] += 1
        return True

    def is_last(self, run_id: str) -> bool:
        return self._in_a_row[run_id] >= self._allowed

    def progressed(self, run_id: str) -> None:
        del self._in_a_row[run_id]

    def close(self, run_id: str) -> int:
        """The restarts of a run that has ended."""
        self.progressed(run_id)
        return self._in_all.pop(run_id, 0)


def is_out_of_memory(error: Exception) -> bool:
    """Whether Ray says so. A kill by the kernel looks like any other."""
    return isinstance(error, OutOfMemoryError) or "running low on memory" in str(error)


def roomier(shape: Shape, reserved: Counter[str], node: Resources, most: bool) -> Shape:
    """With twice the memory that it had, or that its CPUs have on `node`; or with all."""
    whole = node.get("memory", 0)
    by_cpus = whole * reserved["CPU"] / max(node.get("CPU", 0), reserved["CPU"])
    wanted = whole if most else min(2 * max(reserved["memory"], by_cpus), whole)
    return replace(shape, memory=max(int(wanted - dict(shape.resources).get("memory", 0)), 0))
