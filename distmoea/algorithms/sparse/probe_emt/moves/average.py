import numpy as np

from distmoea.algorithms.sparse.probe_emt.findings import Findings
from distmoea.algorithms.sparse.probe_emt.moves import Move
from distmoea.kernels import masks, random
from distmoea.kernels.arrays import Bools, Floats, Ints

_RATE, _STRAYS = 1.0, 10.0
# The other moves' gains under noise are mostly luck.
_CREDIT = 10


class Average(Move):
    """Under noise no single probe can be trusted, so this varies all variables at once.

    It learns from the ranks in each batch how likely each is to be on, and at what value.
    """

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings)
        self._odds = np.full(self.space.n_var, 0.2)
        self._mean, self._spread = self.space.box.mean(axis=0), 0.3 * self.space.span

    def is_ready(self) -> bool:
        return self.found.is_noisy

    def attempt(self) -> float:
        found, rest, n_var = self.found, self.found.prober.rest, self.space.n_var
        traders, count = found.prober.traders(), found.batch_size
        held = traders if 2 * traders.size < n_var else traders[:0]
        on = masks.bernoulli_masks(count, self._odds, self.rng.key())
        normals = random.normal_rows(count, n_var, self.rng.key())
        X = np.where(on, np.clip(self._mean + self._spread * normals, *self.space.box), rest)
        X[:, held] = position = found.leader(np.ones(self.space.n_obj)).X[0, held]
        batch = found.consider(found.evaluate(X))
        costs = found.scaled(batch.F).sum(axis=1)
        self._learn(np.lexsort((costs, batch.violation)), on, normals)
        centre = np.where(self._odds > 0.5, self._mean, rest)[None]
        centre[0, held] = position
        found.base = found.consider(found.evaluate(centre))
        return _CREDIT * float(costs.std() / (1 + abs(costs.mean())))

    def _learn(self, order: Ints, on: Bools, normals: Floats) -> None:
        """A step along the natural gradient. It shortens over the run, to average out the noise."""
        count, left = order.size, 1.1 - self.found.progress
        weights = np.empty((count, 1))
        weights[order, 0] = _RATE * left * np.linspace(1, -1, count) * 3**0.5 / count
        weights = weights * on
        # On average a row has a few variables that go against the odds.
        least = min(_STRAYS * left**2 / self.space.n_var, 0.1)
        self._odds = (self._odds + weights.sum(axis=0)).clip(least, 1 - least)
        weights /= np.sqrt(np.maximum(self._odds, 0.05))
        self._mean += self._spread * (weights * normals).sum(axis=0)
        self._mean.clip(*self.space.box, out=self._mean)
        self._spread *= np.exp((weights * (np.square(normals) - 1)).sum(axis=0) / 2)
