"""The network from which RVEA-iGNG takes its reference directions."""

import numpy as np

from distmoea.algorithms.classic.rvea_igng import kernels as neural_gas
from distmoea.kernels.arrays import Floats


class NeuralGas:
    """Nodes on the unit simplex that follow the signals. It starts with two, and grows to `cap`."""

    def __init__(self, first_two: Floats, cap: int) -> None:
        self.cap, self._seen = cap, 0
        self._nodes, self._errors = np.zeros((cap, first_two.shape[1])), np.zeros(cap)
        self._ages, self._alive = np.full((cap, cap), -1), np.arange(cap) < 2
        self._nodes[:2] = first_two
        self._idle, self._age_sums = np.zeros(cap, np.int64), np.zeros(cap, np.int64)

    def __len__(self) -> int:
        return int(self._alive.sum())

    def train(self, signals: Floats, cap: int) -> None:
        state = self._nodes, self._errors, self._ages, self._alive
        born = neural_gas.present(signals, *state, self._seen, cap)
        self._seen += len(signals)
        self._idle[born] = self._age_sums[born] = 0

    def note_idle_nodes(self) -> None:
        """Those whose edges are as old as they were the last time."""
        sums = np.maximum(self._ages, 0).sum(axis=1)
        self._idle += sums == self._age_sums
        self._age_sums = sums

    def shrink_to(self, size: int) -> None:
        """Remove the nodes that were idle most often."""
        gone = np.where(self._alive, -self._idle, 1).argsort(kind="stable")[: len(self) - size]
        self._alive[gone], self._ages[gone], self._ages[:, gone], self._idle[:] = False, -1, -1, 0

    def directions(self) -> Floats:
        """The nodes, with those on the border pushed outwards."""
        return np.maximum(neural_gas.pushed_outwards(self._nodes, self._ages)[self._alive], 0)
