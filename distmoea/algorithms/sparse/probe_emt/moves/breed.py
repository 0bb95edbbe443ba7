from distmoea.algorithms.operators.survival import fresh_tournament
from distmoea.algorithms.sparse.probe_emt import probes
from distmoea.algorithms.sparse.probe_emt.changes import windows
from distmoea.algorithms.sparse.probe_emt.findings import Findings
from distmoea.algorithms.sparse.probe_emt.moves import Move
from distmoea.core.sparse import Rows, stacked


class Breed(Move):
    """Crosses members of the archive or, while that is short, of the reserve."""

    spreads, least_share = True, 0.06

    def __init__(self, findings: Findings, *, transfer: bool) -> None:
        super().__init__(findings)
        self._transfer_share = 0.5 * transfer

    def attempt(self) -> float:
        found, prober, shelf = self.found, self.found.prober, self.found.archive.shelf
        if found.reserve is None:
            X, rows, share = shelf.X, shelf.row_of[found.archive.slots()], self._transfer_share
            parents = rows[self.rng.integers(rows.size, size=(2, found.batch_size))]
        else:
            # A short front says little about which variables trade, so nothing is transferred.
            X, share = found.reserve.X, 0.0
            parents = fresh_tournament(found.reserve, 2 * found.size, self.rng).reshape(2, -1)
        base, key, children = found.base.X, self.rng.key(), list[Rows]()
        switches = prober.traders(base).size >= self.space.n_obj or found.reserve is not None
        new = prober.plan_newcomers(parents.shape[1]) if switches else None
        for window in windows(X, parents, prober.in_view(base, *[new.variables] if new else [])):
            columns, rest = window.columns, prober.rest[window.columns]
            traders, span = prober.trades(columns).nonzero()[0], self.space.span[columns]
            key = self.rng.key() if children else key
            block = probes.breed(
                window.X, window.parents, base[0, columns], traders, share, rest, span, key
            )
            if new:
                places = columns.searchsorted(new.variables[window.part])
                probes.switch_some(block, rest, places, new.values[window.part], self.rng.key())
            children.append(window.rows(block))
        found.consider(found.evaluate(stacked(children)))
        return 0.0


class Blend(Move):
    """Adds to a member a multiple of the difference of two that are near it on the front."""

    spreads = True

    def is_ready(self) -> bool:
        return self.found.real.size > 0 and len(self.found.front) > 1

    def attempt(self) -> float:
        found, rng, count = self.found, self.rng, self.found.batch_size
        shelf, seen = found.archive.shelf, found.prober.in_view(found.base.X)
        rows = shelf.row_of[found.archive.slots()]
        chosen = probes.neighbourhoods(found.scaled(found.front), count, rng.key())
        # Half of the children lie on the line through the member and a neighbour.
        chosen[2, : count // 2] = chosen[0, : count // 2]
        factors, children = rng.uniform(-0.75, 1.25, count), []
        for window in windows(shelf.X, rows[chosen], seen):
            rest = found.prober.rest[window.columns]
            block = probes.blended(window.X, window.parents, factors[window.part], rest)
            children.append(window.rows(block))
        found.consider(found.evaluate(stacked(children)))
        return 0.0
