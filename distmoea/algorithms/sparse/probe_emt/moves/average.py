from functools import cached_property

import numpy as np

from distmoea.algorithms.sparse.probe_emt.changes import changed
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

    def is_ready(self) -> bool:
        return self.found.is_noisy

    @cached_property
    def _beliefs(self) -> Floats:
        """For each variable: the odds that it is on, and the mean and spread of its value."""
        space = self.space
        return np.array([np.full(space.n_var, 0.2), space.box.mean(axis=0), 0.3 * space.span])

    def attempt(self) -> float:
        found, base, count = self.found, self.found.base.X, self.found.batch_size
        seen = found.prober.in_view(base)
        if not seen.size:
            return 0.0
        odds, mean, spread = beliefs = self._beliefs.take(seen, axis=1)
        box, rest = self.space.box.take(seen, axis=1), found.prober.rest[seen]
        held = found.prober.trades(seen)
        held &= 2 * held.sum() < seen.size
        on = masks.bernoulli_masks(count, odds, self.rng.key())
        normals = random.normal_rows(count, seen.size, self.rng.key())
        X = np.where(on, np.clip(mean + spread * normals, *box), rest)
        X[:, held] = position = found.leader(np.ones(self.space.n_obj)).X[0, seen[held]]
        batch = found.consider(found.evaluate(changed(base, seen, X)))
        costs = found.scaled(batch.F).sum(axis=1)
        self._learn(beliefs, np.lexsort((costs, batch.violation)), on, normals)
        mean.clip(*box, out=mean)
        self._beliefs[:, seen] = beliefs
        centre = np.where(odds > 0.5, mean, rest)[None]
        centre[0, held] = position
        found.base = found.consider(found.evaluate(changed(base, seen, centre)))
        return _CREDIT * float(costs.std() / (1 + abs(costs.mean())))

    def _learn(self, beliefs: Floats, order: Ints, on: Bools, normals: Floats) -> None:
        """A step along the natural gradient. It shortens over the run, to average out the noise."""
        (odds, mean, spread), count, left = beliefs, order.size, 1.1 - self.found.progress
        weights = np.empty((count, 1))
        weights[order, 0] = _RATE * left * np.linspace(1, -1, count) * 3**0.5 / count
        weights = weights * on
        # On average a row has a few variables that go against the odds.
        least = min(_STRAYS * left**2 / odds.size, 0.1)
        odds[:] = (odds + weights.sum(axis=0)).clip(least, 1 - least)
        weights /= np.sqrt(np.maximum(odds, 0.05))
        mean += spread * (weights * normals).sum(axis=0)
        spread *= np.exp((weights * (np.square(normals) - 1)).sum(axis=0) / 2)
