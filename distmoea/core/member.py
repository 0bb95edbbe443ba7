"""What an algorithm and each population of a multi-population method have in common."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from distmoea.core.evaluator import Evaluator
from distmoea.core.population import Population
from distmoea.core.stream import Stream, Variation
from distmoea.kernels.arrays import Floats


class Member:
    """A searcher: it owns a random stream and an evaluator, and sees only the space."""

    def _attach(self, evaluator: Evaluator, size: int, seed: int, role: str) -> None:
        self._evaluator, self._seed, self._role = evaluator, seed, role
        evaluator.owner = f"{seed}/{role}"
        self.space = evaluator.site.problem.space
        self.size = size
        self.rng = Stream.derive(seed, role, Variation.of(getattr(self, "params", None)))

    def evaluate(self, X: Floats) -> Population:
        """Evaluate and count the rows of `X`. The result takes the array over."""
        return self._evaluator(X)

    def sample(self, count: int) -> Floats:
        """`count` start vectors, not yet evaluated."""
        return self._evaluator.sample(count, self.rng)

    @property
    def budget(self) -> int:
        return self._evaluator.budget

    @property
    def progress(self) -> float:
        """The share of the budget that is used, from 0 to 1."""
        return self._evaluator.progress


class Served(NamedTuple):
    """A member's reply, what it spent on it, and its evaluator's `closest`."""

    reply: Any
    spent: Counter[str]
    closest: Population | None


@dataclass(frozen=True)
class Request:
    """A call of `method` on the member `role`, which may spend `evaluations` on it.

    With `evaluations=None` the member keeps to the budget it already has.
    """

    role: str
    method: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    evaluations: int | None = None
    progress: float | None = None

    def serve(self, member: Member) -> Served:
        """Make the call where the member lives."""
        evaluator = member._evaluator
        before = dict(evaluator.tally)
        if self.evaluations is not None:
            evaluator.budget = evaluator.used + self.evaluations
            evaluator.stated_progress = self.progress
        reply = getattr(member, self.method.__name__)(*self.arguments)
        spent = Counter({key: n - before.get(key, 0) for key, n in evaluator.tally.items()})
        return Served(reply, spent, evaluator.closest)
