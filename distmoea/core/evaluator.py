"""The one gate through which every evaluation passes."""

from collections import Counter

import numpy as np

from distmoea.core.errors import InputError, ObjectiveError
from distmoea.core.population import Pool, Population
from distmoea.core.site import Site
from distmoea.core.sparse import SparseRows
from distmoea.core.stream import Stream
from distmoea.kernels import rows, sorting
from distmoea.kernels.arrays import Floats, Ints

# Placeholders an algorithm may be handed, beyond one budget's worth, before its step is broken off.
_PATIENCE = 100_000
_PATIENCE_WHEN_BRAKING = 5000


class BudgetSpent(BaseException):
    """Breaks off a set-up or a step that goes on asking. No `except Exception` swallows it."""


class Evaluator:
    """Evaluates batches, counts them, and keeps to the budget.

    A batch always comes back whole, so no algorithm has to handle a short one. Rows past the budget
    are not evaluated. They, and rows with a NaN or infinite value, come back as placeholders: worse
    than every solution so far, infinitely infeasible, and never part of a result.
    """

    def __init__(self, site: Site, budget: int, overshoot: bool = False) -> None:
        self.site, self.budget, self.overshoot = site, budget, overshoot
        # The seed and role of the population that it serves.
        self.owner = ""
        self.tally: Counter[str] = Counter()  # evaluated, singly, invalid, declined, gradients
        # Under constraints, the solution with the least violation so far.
        self.closest: Population | None = None
        # The whole run's, for a member that is granted its budget piece by piece.
        self.stated_progress: float | None = None
        self.salvage: Population | None = None
        self._salvage_size, self._n_var = 0, site.problem.n_var
        self._constrained = site.problem.space.n_constraints > 0
        self._worst = np.full(site.problem.n_obj, -np.inf)

    @property
    def used(self) -> int:
        return self.tally["evaluated"]

    @property
    def remaining(self) -> int:
        return 0 if self.site.brake.reason else max(self.budget - self.used, 0)

    @property
    def progress(self) -> float:
        """The share of the budget that is used."""
        if self.stated_progress is not None:
            return self.stated_progress
        return min(self.used / max(self.budget, 1), 1.0)

    @property
    def exhausted(self) -> bool:
        """Whether all further rows would be placeholders."""
        return self.remaining == 0 and not self._may_overshoot

    def sample(self, count: int, rng: Stream) -> Floats:
        """The problem's own start population, not yet evaluated."""
        return self.site.problem.sample(count, rng)

    def __call__(self, X: Floats) -> Population:
        """Evaluate the rows of `X`, which the result takes over and may change."""
        if not isinstance(X, SparseRows):
            X = np.ascontiguousarray(X, dtype=float)
            X = X if X.flags.writeable else X.copy()
        if X.shape[1:] != (self._n_var,):
            raise InputError(f"evaluate takes X of shape (n, {self._n_var}), not {X.shape}")
        tally, n_rows = self.tally, len(X)
        used = tally["evaluated"]
        if self.site.brake.reason or not n_rows:
            return self._padded(X, 0)
        if used + n_rows > self.budget and not self.overshoot:
            return self._padded(X, self.remaining)
        batch = self._assess(X, used)
        if (count := len(batch.F)) == 0:
            return self._padded(X, 0)
        tally["evaluated"] = used + count
        if n_rows == 1:
            tally["singly"] += 1
        if n_invalid := rows.screen(batch.F, batch.violation, self._worst):
            self.tally["invalid"] += n_invalid
            batch.F[np.isinf(batch.violation)] = self._placeholder()
        if self._salvage_size:
            self._salvage_from(batch)
        if self._constrained:
            self.note_closest(batch)
        return batch if count == n_rows else (batch + self._padded(X[count:], 0)).copy()

    def note_closest(self, candidates: Population) -> None:
        least = np.inf if self.closest is None else self.closest.violation[0]
        if least > 0 and candidates.violation.min() < least:
            self.closest = candidates.take(np.array([candidates.violation.argmin()]))

    def gradients(self, X: Floats, objectives: Ints) -> Floats:
        self.tally["gradients"] += len(X)
        with self.site.timed():
            return self.site.problem.gradients(X, objectives)

    def loss_gradients(self, X: Floats, batch_size: int, rng: Stream) -> Floats:
        """Gradients are recorded, but are not evaluations."""
        self.tally["gradients"] += len(X)
        with self.site.timed():
            return self.site.problem.loss_gradients(X, batch_size, rng)

    def repeat_repair(self, X: Floats) -> Floats:
        """The stored form of vectors that were evaluated earlier but not kept."""
        return self.site.problem.repair(X)

    def begin_setup(self, size: int) -> None:
        """Keep the best `size` solutions in `salvage`, in case the budget ends in the set-up."""
        self._salvage_size = size

    def end_setup(self) -> None:
        self._salvage_size = 0
        if not self.tally["declined"]:
            self.salvage = None

    @property
    def _may_overshoot(self) -> bool:
        return self.overshoot and not self.site.brake.reason

    def _assess(self, X: Floats, position: int) -> Population:
        """Only the first rows, or none, if the brake is pulled meanwhile."""
        problem, brake = self.site.problem, self.site.brake
        parts = [X] if position else problem.unmistakable(X)
        if problem._row_by_row and brake.catches and brake.deadline < np.inf:
            parts = [X[row : row + 1] for row in range(len(X))]
        done: list[Population] = []
        try:
            for part in parts:
                if position and brake.is_due():
                    break
                done.append(self.site.assess(part, (self.owner, position)))
                position += len(part)
        except (KeyboardInterrupt, ObjectiveError) as error:
            if not brake.catches:
                raise
            brake.pull_for(error)
            done += vars(error).pop("_finished", [])
        if len(done) == 1:
            return done[0]
        return Pool((Population.empty(self._n_var, problem.n_obj), *done)).copy()

    def _salvage_from(self, batch: Population) -> None:
        pool = batch if self.salvage is None else self.salvage + batch
        front = sorting.front_numbers(pool.F, pool.violation, True)
        count = min(self._salvage_size, int(np.count_nonzero(front == 1)))
        self.salvage = pool.take(sorting.crowding_survivors(pool.F, front, count)[0])

    def _padded(self, X: Floats, allowed: int) -> Population:
        patience = _PATIENCE_WHEN_BRAKING if self.site.brake.reason else self.budget + _PATIENCE
        if self.tally["declined"] > (0 if self._salvage_size else patience):
            raise BudgetSpent
        evaluated = self(X[:allowed]) if allowed else None
        n_declined = len(X) - allowed
        self.tally["declined"] += n_declined
        F = np.tile(self._placeholder(), (n_declined, 1))
        declined = Population(X[allowed:], F, np.full(n_declined, np.inf))
        return declined if evaluated is None else (evaluated + declined).copy()

    def _placeholder(self) -> Floats:
        # Finite, so that distances and scalings stay defined.
        worst = np.where(np.isfinite(self._worst), self._worst, 1e30)
        return worst + np.abs(worst) + 1
