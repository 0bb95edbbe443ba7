"""AGSEA's choice among its three guiding vectors."""

from typing import NamedTuple

import numpy as np

from distmoea.algorithms.sparse.agsea.network import Network
from distmoea.core.stream import Stream
from distmoea.kernels.arrays import Floats

_ACTIONS, _RECENT, _DISCOUNT = 3, 10, 0.1


class Record(NamedTuple):
    before: Floats
    action: int
    reward: float
    after: Floats


class Guide:
    """It chooses at random until it has `patience` records, and ever less often afterwards."""

    def __init__(self, state: Floats, patience: int, rng: Stream) -> None:
        self._records, self._patience, self._rng = [Record(state, 0, 0.0, state)], patience, rng
        self._network: Network | None = None

    @property
    def n_recent_actions(self) -> int:
        return len({record.action for record in self._records[-_RECENT - 1 :]})

    def choose(self, progress: float) -> int:
        if len(self._records) == 1:
            return 0
        if self._network is None or self._rng.random() < 0.3**progress:
            return int(self._rng.integers(_ACTIONS))
        return int(self._gains(self._network, self._records[-1].after).argmax())

    def note(self, record: Record) -> None:
        self._records.append(record)
        if len(self._records) == self._patience:
            rewards = np.array([one.reward for one in self._records])
            self._network = Network(_inputs(self._records), rewards, self._rng)
        elif (network := self._network) and len(self._records) % _RECENT == 0:
            recent = self._records[-_RECENT:]
            targets = [r.reward + _DISCOUNT * self._gains(network, r.after).max() for r in recent]
            network.train(_inputs(recent), np.array(targets), self._rng)

    def _gains(self, network: Network, state: Floats) -> Floats:
        return network(np.column_stack([np.tile(state, (_ACTIONS, 1)), np.arange(_ACTIONS)]))


def _inputs(records: list[Record]) -> Floats:
    return np.array([[*record.before, record.action] for record in records])
