"""The one rule by which the moves share the budget."""

import numpy as np

from distmoea.algorithms.sparse.probe_emt import archives
from distmoea.algorithms.sparse.probe_emt.findings import Findings
from distmoea.algorithms.sparse.probe_emt.moves import Move
from distmoea.kernels.arrays import Bools, Floats

_MEMORY, _DIRECTIONS = 0.75, 24
# A rate that would gain less than this in the whole run earns little.
_NEGLIGIBLE = 0.01
# What spreading gains, later convergence mostly supersedes.
_SPREADING_CREDIT = 0.3
# While the run closes, the moves that spread get about this many times as much as the others.
_CLOSING_WEIGHT = 4.0


class Sharing:
    """Each move gets a small share, and the rest by what it has lately gained an evaluation.

    A gain is the share by which the archive came closer to the ideal point, over random
    directions, or the progress that the move reports on the way there, whichever is more.
    """

    def __init__(self, moves: list[Move], findings: Findings) -> None:
        self.moves, self._findings = moves, findings
        self._spreads = np.array([move.spreads for move in moves])
        self._gained, self._cost, self._credit, self.spent = np.zeros((4, len(moves)))

    def advance(self, closing: bool) -> None:
        found, archive = self._findings, self._findings.archive
        is_ready = np.array([move.is_ready() for move in self.moves])
        shares = self._shares(is_ready, closing)
        turn = int(np.where(is_ready, self._credit + shares, -np.inf).argmax())
        before, violation, used = found.front, archive.violation, found.used
        reported = self.moves[turn].attempt()
        found.take_stock()
        if archive.violation < violation:
            gain = 1 - archive.violation / violation
        else:
            directions = found.rng.dirichlet(np.ones(found.space.n_obj), _DIRECTIONS)
            frame = found.ideal, found.scale, directions
            old, new = (archives.mean_reach(F, *frame) for F in (before, found.front))
            gain = 1 - new / old if new < old else 0.0
        cost = found.used - used
        memory = max(_MEMORY ** (cost / found.batch_size), 0.3)
        self._gained[turn] = memory * self._gained[turn] + max(gain, reported)
        self._cost[turn] = memory * self._cost[turn] + cost
        self.spent[turn] += cost
        self._credit += shares * max(cost, 1)
        self._credit[turn] -= max(cost, 1)

    def _shares(self, is_ready: Bools, closing: bool) -> Floats:
        found = self._findings
        rates = is_ready * self._gained / np.maximum(self._cost, 1)
        rates *= np.where(self._spreads, _SPREADING_CREDIT, 1)
        negligible = _NEGLIGIBLE / (found.used + found.remaining)
        floors = is_ready * [move.least_share for move in self.moves]
        weights = rates / (rates.sum() + negligible) + floors
        if closing:
            weights[self._spreads] *= _CLOSING_WEIGHT * weights.sum() / weights[self._spreads].sum()
        return weights / weights.sum()
