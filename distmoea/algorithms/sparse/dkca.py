import numpy as np

from distmoea.algorithms.operators.probing import Probes, probe, probe_all, scored_start
from distmoea.algorithms.operators.survival import Elite
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.two_layer import (
    evaluate_layers,
    guided_crossover,
    guided_mutation,
)
from distmoea.algorithms.sparse.sparseea import SparseEA
from distmoea.core.parameters import setting
from distmoea.core.population import Pool, Population
from distmoea.core.space import Space
from distmoea.kernels.arrays import Array, Bools, Ints

_ROUNDS = 4


class Dkca(SparseEA):
    """DKCA: SparseEA whose children also get the bits of a population over preselected variables.

    As in PlatEMO, that population's tournaments judge its k-th variable by the k-th score of all.
    """

    class Parameters(Genetic):
        threshold: float = setting(0.3, "screenings are united up to this share", ge=0, le=1)
        patience: int = setting(4, "generations of a steady sparsity before scores fall", ge=0)

    params: Parameters
    name = "dkca"
    citation = "Li, Feng and Yu, IEEE Trans. Systems, Man, and Cybernetics: Systems 54(11), 2024"

    def setup_evaluations(self, space: Space, size: int) -> int:
        return (_ROUNDS + 2) * space.n_var + 2 + size

    def start(self) -> None:
        n_var = self.space.n_var
        probes, fronts = probe_all(self, _ROUNDS)
        self.score = fronts.sum(axis=0)
        first = self._screen(probe(self, np.arange(n_var), probes.X[-n_var:, 1]))
        second = self._screen(probe(self, np.arange(n_var)))
        few = first.sum() + 1 <= self.params.threshold * n_var
        self.columns = np.flatnonzero(first | second if few else first & second)
        self.reduced = self._reduced_start() if self.columns.size else None
        self._sizes, self._mode, self._streak = np.zeros(self.size, np.int64), -1, 0
        self.elite = scored_start(self, [probes], self.score)

    def step(self) -> None:
        if self.reduced is None:
            super().step()
            return
        values, mask = self.offspring(self.size)
        score, old = self.score[: self.columns.size], self.reduced
        known: Array = old.members.X
        parents = old.tournament(2 * self.size, self.rng)
        bits: Array = guided_crossover(known, parents, score, self.rng)
        mask[:, self.columns] |= guided_mutation(bits, score, self.rng)
        children = evaluate_layers(self, values, mask)
        self.elite.admit(children)
        old.admit(Population(bits, children.F, children.violation))
        self._reward_steady_variables(old.members.X)

    def _screen(self, probes: Probes) -> Bools:
        """Which variables do no worse alone than the zero vector does."""
        front = (self.evaluate(np.zeros((1, self.space.n_var))) + probes.plain()).fronts()
        return front[1:] <= front[0]

    def _reduced_start(self) -> Elite[Population]:
        rounds = Pool(tuple(probe(self, self.columns) for _ in range(_ROUNDS)))
        best = Elite(rounds, self.size, distinct=True).members
        bits: Array = best.X[:, :1] == self.columns
        return Elite(
            Population(bits, best.F, best.violation),
            self.size,
            distinct=True,
        )

    def _reward_steady_variables(self, bits: Array) -> None:
        sizes: Ints = bits.view(np.uint8).sum(axis=1, dtype=np.int32)
        self._sizes[: sizes.size] = sizes
        mode = int(np.bincount(self._sizes).argmax())
        self._mode, self._streak = mode, self._streak + 1 if mode == self._mode else 1
        if self._streak > self.params.patience:
            steady = self.columns[bits[sizes == mode].any(axis=0)]
            self.score[steady] -= np.ceil(self.score[steady] / 4)
