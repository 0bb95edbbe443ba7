from distmoea.algorithms.operators.survival import fresh_tournament
from distmoea.algorithms.sparse.probe_emt import probes
from distmoea.algorithms.sparse.probe_emt.changes import changed, probed_rows
from distmoea.algorithms.sparse.probe_emt.findings import Findings
from distmoea.algorithms.sparse.probe_emt.moves import Move
from distmoea.core.sparse import stacked

# What the base gains, the moves that spread will gain again; the credit is due here.
_CREDIT = 4.0
_MANY_VARIABLES = 10_000


class Probe(Move):
    """Changes the base a variable at a time, and merges the changes that worked."""

    def __init__(self, findings: Findings, *, wins: bool, trades: bool, transfer: bool) -> None:
        super().__init__(findings)
        self._merges_wins, self._merges_trades, self._transfers = wins, trades, transfer
        # Each variable needs its turn, while the other moves' needs grow only with those in use.
        self.least_share = 0.15 * max(self.space.n_var / _MANY_VARIABLES, 1)

    def attempt(self) -> float:
        found = self.found
        if found.is_noisy:
            found.measure_noise()
        base, x, prober = found.base, found.base.X, found.prober
        made = prober.plan(x, found.batch_size)
        batch = found.evaluate(probed_rows(x, made.variables, made.values))
        outcomes, gains, totals = found.compare(batch, base)
        prober.learn(made, outcomes, found.offer(batch, outcomes >= probes.TRADE), gains)
        found.advance_base(batch, outcomes, totals)
        merges = prober.merged_wins(x, made, outcomes, totals) if self._merges_wins else []
        merges += prober.merged_trades(x, made, outcomes, gains) if self._merges_trades else []
        if merges:
            found.consider(found.evaluate(stacked(merges)))
        progress = found.progress_of(base)
        if found.base is base or len(merges) > 1:
            self._move_base()
        return _CREDIT * progress

    def _move_base(self) -> None:
        """To another part of the front, with what the probes have found if that holds there."""
        found, slots = self.found, self.found.archive.slots()
        base, found.base = found.base, found.archive.take(self.rng.choice(slots, 1))
        if found.reserve is not None:
            found.base = found.reserve.take(fresh_tournament(found.reserve, 1, self.rng))
        if self._transfers:
            traders = found.prober.traders(stacked([base.X, found.base.X]))
            hybrid = found.evaluate(changed(base.X, traders, found.base.X[:, traders]))
            if found.offer(hybrid, True)[0]:
                found.base = hybrid
