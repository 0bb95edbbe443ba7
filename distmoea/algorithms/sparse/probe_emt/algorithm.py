import numpy as np

from distmoea.algorithms.operators.survival import best_of, fresh_tournament
from distmoea.algorithms.sparse.probe_emt import probes
from distmoea.algorithms.sparse.probe_emt.archive import Archive
from distmoea.algorithms.sparse.probe_emt.prober import Prober
from distmoea.core.algorithm import Algorithm
from distmoea.core.parameters import setting
from distmoea.core.population import Population
from distmoea.kernels import masks
from distmoea.kernels.arrays import Bools, Floats, Ints

# Room for the merges of one round, for each objective.
_MERGES = 12


class ProbeEmt(Algorithm):
    """probe-emt: converges one solution by merged single-variable probes, then spreads it.

    This project's own method, and the one to try first on a sparse problem.
    """

    class Parameters(Algorithm.Parameters):
        merge_wins: bool = setting(True, "apply winning probes together")
        merge_trades: bool = setting(True, "apply probes that trade objectives together")
        guided: bool = setting(True, "probe variables more often the more useful they were")
        transfer: bool = setting(True, "children take the base's variables that trade nothing")
        by_direction: bool = setting(True, "choose the result by direction; else by truncation")
        archive: int = setting(8, "the archive's size, in populations", ge=1, le=100)
        closing: float = setting(0.12, "last share of the budget, mostly for spread", ge=0, le=1)

    params: Parameters
    name = "probe-emt"
    family = "sparse"
    citation = "This project's own; see docs/methods/probe-emt.md"

    def start(self) -> None:
        space, self._round = self.space, 0
        self._batch_size = 2 * self.size
        largest_batch = self._batch_size + _MERGES * space.n_obj
        self.archive = Archive(
            space.n_var, space.n_obj, self.params.archive * self.size, largest_batch
        )
        self.prober = Prober(space, self.rng, guided=self.params.guided)
        # Every density from one variable to all, and one solution with none.
        counts = np.ceil(space.n_var ** self.rng.random(self.size)).astype(np.int64)
        counts[0] = 0
        on = masks.masks_with_counts(counts, space.n_var, self.rng.key())
        first = self.evaluate(np.where(on, space.uniform(self.size, self.rng), self.prober.rest))
        self.reserve: Population | None = first
        self._offer(first, True)
        self._scale = self.archive.ranges()
        leaders = self.archive.take(self.archive.slots())
        self.base = leaders.take((self.prober.rest != leaders.X).sum(axis=1).argmin(keepdims=True))

    def step(self) -> None:
        self._round += 1
        closing = self.progress >= 1 - self.params.closing
        if self.reserve is None:
            probing = (self._round % 5 == 0) == closing
        else:
            probing = self._round % 3 == 1
        if probing:
            self._probe()
        else:
            self._breed()

    def result(self) -> Population:
        return self.archive.representatives(self.size, by_direction=self.params.by_direction)

    def welcome(self, migrants: Population) -> None:
        for start in range(0, len(migrants), self._batch_size):
            self._consider(
                migrants.take(np.arange(len(migrants))[start : start + self._batch_size])
            )

    def trace(self) -> dict[str, float]:
        return {"trade_off_variables": self.prober.traders().size}

    def _probe(self) -> None:
        base, x, prober = self.base, self.base.X[0], self.prober
        made = prober.plan(x, self._batch_size)
        batch = self.evaluate(probes.probed_rows(x, made.variables, made.values))
        self._scale = self.archive.ranges()
        outcomes, gains, totals = self._compare(batch, base)
        prober.learn(made, outcomes, self._offer(batch, outcomes >= probes.TRADE), gains)
        self._advance_base(batch, outcomes, totals)
        merges = prober.merged_wins(x, made, outcomes, totals) if self.params.merge_wins else []
        merges += prober.merged_trades(x, made, outcomes, gains) if self.params.merge_trades else []
        if merges:
            self._consider(self.evaluate(np.concatenate(merges)))
        if self.base is base or len(merges) > 1:
            self._move_base()

    def _breed(self) -> None:
        if self.reserve is None:
            X, slots = self.archive.X, self.archive.slots()
            parents = slots[self.rng.integers(slots.size, size=(2, self._batch_size))]
            share = 0.5 * self.params.transfer
        else:
            # A short front says little about which variables trade, so nothing is transferred.
            X, share = self.reserve.X, 0.0
            parents = fresh_tournament(self.reserve, 2 * self.size, self.rng).reshape(2, -1)
        prober = self.prober
        base, traders = self.base.X[0], prober.traders()
        children = probes.breed(
            X, parents, base, traders, share, prober.rest, self.space.span, self.rng.key()
        )
        if traders.size >= self.space.n_obj or self.reserve is not None:
            prober.switch_some(children)
        self._consider(self.evaluate(children))

    def _move_base(self) -> None:
        """To another part of the front, with what the probes have found if that holds there."""
        slots = self.archive.slots()
        chosen = slots[self.rng.integers(slots.size, size=1)]
        base, self.base = self.base, self.archive.take(chosen)
        if self.reserve is not None:
            self.base = self.reserve.take(fresh_tournament(self.reserve, 1, self.rng))
        if self.params.transfer:
            traders, X = self.prober.traders(), base.X.copy()
            X[0, traders] = self.base.X[0, traders]
            hybrid = self.evaluate(X)
            if self._offer(hybrid, True)[0]:
                self.base = hybrid

    def _offer(self, batch: Population, hopeful: Bools | bool) -> Bools:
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

    def _consider(self, batch: Population) -> None:
        if len(batch):
            outcomes, _, totals = self._compare(batch, self.base)
            self._offer(batch, outcomes >= probes.TRADE)
            self._advance_base(batch, outcomes, totals)

    def _compare(self, batch: Population, base: Population) -> tuple[Ints, Floats, Floats]:
        return probes.compare(batch.F, batch.violation, base.F[0], base.violation[0], self._scale)

    def _advance_base(self, batch: Population, outcomes: Ints, totals: Floats) -> None:
        """The best of the rows that dominate the base takes its place."""
        wins = (outcomes == probes.WIN).nonzero()[0]
        if wins.size:
            self.base = batch.take(wins[totals[wins].argmax(keepdims=True)])
