"""What probe-emt's moves share: the archive, the base, and what is known of each variable."""

from typing import Any

import numpy as np

from distmoea.algorithms.operators.survival import best_of
from distmoea.algorithms.sparse.probe_emt import archives, probes
from distmoea.algorithms.sparse.probe_emt.archive import Archive
from distmoea.algorithms.sparse.probe_emt.prober import Prober
from distmoea.core.member import Member
from distmoea.core.population import Population
from distmoea.core.sparse import SparseRows
from distmoea.kernels import masks
from distmoea.kernels.arrays import Bools, Floats, Ints

# Room for the merges of one round, for each objective.
_MERGES = 12
_REPEATS, _SIGNIFICANT = 8, 4.0
# As shares of an objective's range.
_ROUNDING, _LOUD = 1e-13, 5e-4
# The non-zeros of a sparse row in the first population.
_MOST_AT_FIRST = 2**16


class Findings:
    def __init__(self, owner: Member, archive_size: int, *, guided: bool, sparse: bool) -> None:
        self._owner, self.space, self.rng, self.size = owner, owner.space, owner.rng, owner.size
        self.batch_size, n_var, n_obj = 2 * self.size, self.space.n_var, self.space.n_obj
        self._largest_batch, self._is_sparse = self.batch_size + _MERGES * n_obj, sparse
        self.archive = Archive(n_var, n_obj, archive_size, self._largest_batch, sparse=sparse)
        self.prober = Prober(self.space, self.rng, guided=guided, sparse=sparse)
        self.is_real = (self.space.span > 0) & ~self.space.is_whole
        self.real = np.flatnonzero(self.is_real)
        self.used, self._noise = 0, np.zeros(n_obj)
        self.reserve: Population | None = (first := self.evaluate(self._first_rows()))
        self.offer(first, True)
        self._first_ranges = np.where(np.ptp(first.F, axis=0) > 0, np.ptp(first.F, axis=0), 1)
        leaders = (self.archive.take(slot) for slot in self.archive.slots()[:, None])
        self.base = min(leaders, key=lambda leader: self.prober.on(leader.X).size)
        self.take_stock()

    def _first_rows(self) -> Any:
        """Every density from one variable to all, and one solution with none."""
        space, rng = self.space, self.rng
        most = min(space.n_var, _MOST_AT_FIRST) if self._is_sparse else space.n_var
        counts = np.ceil(most ** rng.random(self.size)).astype(np.int64)
        counts[0] = 0
        if not self._is_sparse:
            on = masks.masks_with_counts(counts, space.n_var, rng.key())
            return np.where(on, space.uniform(self.size, rng), self.prober.rest)
        at = np.concatenate([np.sort(rng.choice(space.n_var, n, replace=False)) for n in counts])
        values = space.lower[at] + rng.random(at.size) * space.span[at]
        return SparseRows(np.append(0, counts.cumsum()), at, values, space.n_var)

    @property
    def remaining(self) -> int:
        """The evaluations that are left. Under a time limit it is an estimate."""
        progress = self._owner.progress
        return int(self.used * (1 - progress) / progress) if progress else self._owner.budget

    @property
    def progress(self) -> float:
        return self._owner.progress

    def evaluate(self, X: Floats) -> Population:
        self.used += len(X)
        return self._owner.evaluate(X)

    def take_stock(self) -> None:
        """Between moves. They use the objectives only relative to `ideal` and `scale`."""
        self.front = self.archive.objectives(self.archive.slots())
        self.ideal, ranges = archives.extent(self.front)
        self.scale = np.where(ranges > 0, ranges, self._first_ranges)
        # A difference within this may be noise, or rounding that depends on a row's place.
        self.margin = np.maximum(_SIGNIFICANT * self._noise, _ROUNDING * self.scale)
        self.is_noisy = bool((self._noise > _LOUD * self.scale).any())
        # The real variables that are on in the base; all of them if most are.
        on = self.prober.on(self.base.X)
        on = on[self.is_real[on]]
        self.in_use = self.real if 2 * on.size > self.real.size else on
        # Those that a move may change all at once. Sparse rows must stay sparse.
        self.in_reach = self.in_use if self._is_sparse else self.real

    def scaled(self, F: Floats) -> Floats:
        return (F - self.ideal) / self.scale

    def leader(self, direction: Floats) -> Population:
        """The member of the archive that is best along `direction`."""
        reach = (self.scaled(self.front) / (direction + 1e-3)).max(axis=1)
        return self.archive.take(self.archive.slots()[reach.argmin(keepdims=True)])

    def progress_of(self, earlier: Population) -> float:
        """The share of its distance from the ideal point that the base has gained since."""
        old, new = (1 + self.scaled(one.F).sum() for one in (earlier, self.base))
        return float(np.clip((old - new) / max(old, 1), 0, 1))

    def measure_noise(self) -> None:
        """Evaluate the base several times, and give it the mean."""
        again = self.evaluate(self.base.X[np.zeros(_REPEATS, np.int64)])
        if np.isfinite(again.violation).all():
            deviations = again.F - again.F[0]
            self._noise = deviations.std(axis=0, ddof=1)
            self.take_stock()
            if self.is_noisy:
                self.base.F[0] = again.F[0] + deviations.mean(axis=0)

    def offer(self, batch: Population, hopeful: Bools | bool) -> Bools:
        """To the archive and, while that holds less than a population, to the reserve."""
        entered = self.archive.offer(batch, hopeful)
        slots = self.archive.slots()
        if slots.size >= self.size:
            self.reserve = None
        else:
            # Newcomers stand first and so win ties, which lets solutions drift across plateaus.
            earlier = self.archive.take(slots) if self.reserve is None else self.reserve
            self.reserve = best_of(batch + earlier, self.size, distinct=True)
        return entered

    def consider(self, batch: Population) -> Population:
        """Offer any solutions to the archive, and as a new base."""
        for start in range(0, len(batch), self._largest_batch):
            rows = np.arange(start, min(start + self._largest_batch, len(batch)))
            part = batch if rows.size == len(batch) else batch.take(rows)
            outcomes, _, totals = self.compare(part, self.base)
            self.offer(part, outcomes >= probes.TRADE)
            self.advance_base(part, outcomes, totals)
        return batch

    def compare(self, batch: Population, base: Population) -> tuple[Ints, Floats, Floats]:
        return probes.compare(
            batch.F, batch.violation, base.F[0], base.violation[0], self.scale, self.margin
        )

    def advance_base(self, batch: Population, outcomes: Ints, totals: Floats) -> None:
        """The best of the rows that dominate the base takes its place."""
        wins = (outcomes == probes.WIN).nonzero()[0]
        if wins.size:
            self.base = batch.take(wins[totals[wins].argmax(keepdims=True)])
