from distmoea.algorithms.sparse.probe_emt.findings import Findings
from distmoea.algorithms.sparse.probe_emt.moves import Move
from distmoea.algorithms.sparse.probe_emt.moves.adapt import Adapt
from distmoea.algorithms.sparse.probe_emt.moves.average import Average
from distmoea.algorithms.sparse.probe_emt.moves.breed import Blend, Breed
from distmoea.algorithms.sparse.probe_emt.moves.follow import Follow
from distmoea.algorithms.sparse.probe_emt.moves.probe import Probe
from distmoea.algorithms.sparse.probe_emt.moves.trace import Fill, Trace
from distmoea.algorithms.sparse.probe_emt.sharing import Sharing
from distmoea.core.algorithm import Algorithm
from distmoea.core.parameters import setting
from distmoea.core.population import Population
from distmoea.core.space import Space

# Up to this many variables, dense rows cost no more than sparse ones.
_MOST_DENSE = 2000


class ProbeEmt(Algorithm):
    """probe-emt: converges a few solutions, then spreads them, by whichever moves gain most.

    This project's own method, and the one to try first.
    """

    class Parameters(Algorithm.Parameters):
        merge_wins: bool = setting(True, "apply winning probes together")
        merge_trades: bool = setting(True, "apply probes that trade objectives together")
        guided: bool = setting(True, "probe variables more often the more useful they were")
        transfer: bool = setting(True, "children take the base's variables that trade nothing")
        by_direction: bool = setting(True, "choose the result by direction; else by truncation")
        archive: int = setting(8, "the archive's size, in populations", ge=1, le=100)
        closing: float = setting(0.12, "last share of the budget, mostly for spread", ge=0, le=1)
        trace: bool = setting(True, "converge a few anchors, and interpolate between them")
        retrace: bool = setting(True, "do so again from the archive, in the variables that are on")
        adapt: bool = setting(True, "learn how up to 128 variables interact")
        follow: bool = setting(True, "change variables that are tied to each other in turn")
        blend: bool = setting(True, "add differences of neighbours on the front")
        average: bool = setting(True, "under noise, learn from whole batches")

    params: Parameters
    name = "probe-emt"
    family = "sparse"
    citation = "This project's own; see distmoea help probe-emt"
    revision = 2

    def start(self) -> None:
        params = self.params
        manner = {"guided": params.guided, "sparse": self._holds_sparse_rows(self.space)}
        self.found = found = Findings(self, params.archive * self.size, **manner)
        merging = {"wins": params.merge_wins, "trades": params.merge_trades}
        moves: list[Move] = [
            Probe(found, **merging, transfer=params.transfer),
            Breed(found, transfer=params.transfer),
        ]
        for is_wanted, dense in ((params.trace, True), (params.retrace, False)):
            if is_wanted:
                moves += [trace := Trace(found, dense=dense), Fill(trace)]
        optional = {
            Adapt: params.adapt,
            Blend: params.blend,
            Average: params.average,
            Follow: params.follow,
        }
        moves += [kind(found) for kind, is_wanted in optional.items() if is_wanted]
        self.sharing, self._knows_noise = Sharing(moves, found), False

    def step(self) -> None:
        if not self._knows_noise:
            self.found.measure_noise()
            self._knows_noise = True
        used = self.found.used
        while self.found.used == used:  # a move may find nothing to do
            self.sharing.advance(closing=self.progress >= 1 - self.params.closing)

    def result(self) -> Population:
        return self.found.archive.representatives(self.size, by_direction=self.params.by_direction)

    def welcome(self, migrants: Population) -> None:
        self.found.consider(migrants)
        self.found.take_stock()

    def trace(self) -> dict[str, float]:
        return {"trade_off_variables": self.found.prober.traders(self.found.base.X).size}

    def _holds_sparse_rows(self, space: Space) -> bool:
        is_large = space.n_var > max(_MOST_DENSE, 10 * space.never_zero.size)
        return is_large and "sparse" in space.offers
