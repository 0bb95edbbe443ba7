from distmoea.algorithms.operators.survival import fresh_tournament
from distmoea.algorithms.sparse.probe_emt import probes
from distmoea.algorithms.sparse.probe_emt.findings import Findings
from distmoea.algorithms.sparse.probe_emt.moves import Move


class Breed(Move):
    """Crosses members of the archive or, while that is short, of the reserve."""

    spreads, least_share = True, 0.06

    def __init__(self, findings: Findings, *, transfer: bool) -> None:
        super().__init__(findings)
        self._transfer_share = 0.5 * transfer

    def attempt(self) -> float:
        found, prober = self.found, self.found.prober
        if found.reserve is None:
            X, slots, share = found.archive.X, found.archive.slots(), self._transfer_share
            parents = slots[self.rng.integers(slots.size, size=(2, found.batch_size))]
        else:
            # A short front says little about which variables trade, so nothing is transferred.
            X, share = found.reserve.X, 0.0
            parents = fresh_tournament(found.reserve, 2 * found.size, self.rng).reshape(2, -1)
        base, traders = found.base.X[0], prober.traders()
        children = probes.breed(
            X, parents, base, traders, share, prober.rest, self.space.span, self.rng.key()
        )
        if traders.size >= self.space.n_obj or found.reserve is not None:
            prober.switch_some(children)
        found.consider(found.evaluate(children))
        return 0.0


class Blend(Move):
    """Adds to a member a multiple of the difference of two that are near it on the front."""

    spreads = True

    def is_ready(self) -> bool:
        return self.found.real.size > 0 and len(self.found.front) > 1

    def attempt(self) -> float:
        found, rng, count = self.found, self.rng, self.found.batch_size
        slots = found.archive.slots()
        chosen = probes.neighbourhoods(found.scaled(found.front), count, rng.key())
        # Half of the children lie on the line through the member and a neighbour.
        chosen[2, : count // 2] = chosen[0, : count // 2]
        children = probes.blended(found.archive.X, slots[chosen], rng.uniform(-0.75, 1.25, count))
        found.consider(found.evaluate(children))
        return 0.0
