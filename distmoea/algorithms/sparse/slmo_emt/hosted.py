"""SLMO-EMT's auxiliary tasks around another method, as in the paper's table 7."""

from typing import ClassVar

import numpy as np

from distmoea.algorithms.operators.two_layer import TwoLayerAlgorithm
from distmoea.algorithms.sparse.moea_psl.algorithm import MoeaPsl
from distmoea.algorithms.sparse.mskea import Mskea
from distmoea.algorithms.sparse.slmo_emt.coordinator import SlmoEmt
from distmoea.algorithms.sparse.slmo_emt.main_task import MainTask
from distmoea.algorithms.sparse.slmo_emt.parameters import EmtParameters
from distmoea.algorithms.sparse.sparseea import SparseEA
from distmoea.core.population import Population
from distmoea.core.search import Search
from distmoea.core.space import Space
from distmoea.core.stream import Variation
from distmoea.kernels.arrays import Bools, Floats


class _HostedTask(MainTask):
    """The host starts the population, selects it, and makes the children that get no transfer."""

    def __init__(self, params: EmtParameters, host: TwoLayerAlgorithm) -> None:
        super().__init__(params)
        self._host = host

    def start(self) -> None:
        self._host._attach(self._evaluator, self.size, self._seed, f"{self._role}/host")
        self._search = Search(self._host)
        self._search.advance()
        if not self._search.ended_in_setup:
            self.elite = self._host.elite

    def solutions(self) -> Population:
        return self._search.solutions()

    def _try_out(self, values: Floats, mask: Bools, ordinary: Bools) -> Bools:
        values[ordinary], mask[ordinary] = self._host.offspring(int(np.count_nonzero(ordinary)))
        survived = super()._try_out(values, mask, ordinary)
        self._host.adapt(survived[ordinary])
        return survived


class _Hosted(SlmoEmt):
    host: ClassVar[type[TwoLayerAlgorithm]]

    def setup_evaluations(self, space: Space, size: int) -> int:
        return (
            super().setup_evaluations(space, size)
            - size
            + self.host().setup_evaluations(space, size)
        )

    def _main_task(self) -> MainTask:
        return _HostedTask(self.params, self.host(**Variation.of(self.params)._asdict()))


class SparseEAEmt(_Hosted):
    """SparseEA with SLMO-EMT's auxiliary tasks, transfers and rebuilds."""

    name = "sparseea-emt"
    host = SparseEA


class MoeaPslEmt(_Hosted):
    """MOEA/PSL with SLMO-EMT's auxiliary tasks, transfers and rebuilds."""

    name = "moea-psl-emt"
    revision = 2
    host = MoeaPsl


class MskeaEmt(_Hosted):
    """MSKEA with SLMO-EMT's auxiliary tasks, transfers and rebuilds."""

    name = "mskea-emt"
    host = Mskea
