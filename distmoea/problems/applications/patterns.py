"""Mining patterns from generated transactions."""

import numpy as np

from distmoea.core import limits
from distmoea.core.parameters import setting
from distmoea.core.stream import Stream
from distmoea.kernels import masks
from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.problems.applications import pattern_kernels as kernels
from distmoea.problems.builtin import Application


class SparsePM(Application):
    """A set of items: one minus its frequency against one minus its occupancy.

    Only about 300 items ever occur, so most of a large instance is a plateau at (1, 1).
    """

    class Parameters(Application.Parameters):
        n_var: int | None = setting(None, "items; 100", ge=1, le=limits.VARIABLES)
        transactions: int = setting(10_000, "their number", ge=1, le=100_000)
        length: float = setting(50.0, "the mean length of a transaction", gt=0, le=200)
        templates: int = setting(100, "from which transactions are put together", ge=1, le=500)
        template_length: float = setting(5.0, "their mean length", gt=0, le=20)
        instance_seed: int = setting(1, "draws the transactions", ge=0)

    params: Parameters
    name = "sparse-pm"
    _objective_names = ("1 - frequency", "1 - occupancy")

    def _build(self) -> None:
        self._set_bounds(self.params.n_var or 100, 0, 1, "binary")
        items, holds = self._draw(np.random.default_rng(self.params.instance_seed))
        self._shares = 1 / holds.sum(axis=0)
        # A row of bits an item that occurs, and a last one of zeros for all others.
        padded = np.pad(holds, ((0, 1), (0, -holds.shape[1] % 64)))
        self._holders = np.packbits(padded, axis=1, bitorder="little").view(np.int64)
        self._rows = np.full(self.n_var, items.size)
        self._rows[items] = np.arange(items.size)
        self._n_products = self.params.transactions

    def objectives(self, X: Floats) -> Floats:
        return kernels.pattern_costs(X, self._rows, self._holders, self._shares)

    def sample(self, count: int, rng: Stream) -> Floats:
        """About 20 items each."""
        rates = np.full(self.n_var, min(20 / self.n_var, 1.0))
        return masks.bernoulli_masks(count, rates, rng.key()).astype(float)

    def _draw(self, rng: np.random.Generator) -> tuple[Ints, Bools]:
        """The items that may occur, and for each of them the transactions that hold it."""
        params, templates = self.params, [np.empty(0, np.int64)]
        for length in rng.poisson(params.template_length, params.templates).clip(1, self.n_var):
            share = min(rng.exponential(0.5), 1) if templates[1:] else 0
            inherited = rng.permutation(templates[-1])[: int(share * length + 0.5)]
            new = rng.choice(self.n_var, int((1 - share) * length + 0.5), replace=False)
            templates.append(np.append(inherited, new))
        items, entries = np.unique(np.concatenate(templates), return_inverse=True)
        recipe = kernels.Templates(
            entries,
            starts=np.cumsum(list(map(len, templates))),
            summed_weights=rng.exponential(1, params.templates).cumsum(),
            survival=(1 - rng.normal(0.5, 0.1, params.templates)).clip(0.01, 1),
        )
        targets = rng.poisson(params.length, params.transactions).clip(1, items.size)
        return items, kernels.transactions(recipe, targets, items.size, int(rng.integers(2**62)))
