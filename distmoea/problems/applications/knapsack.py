"""Packing small knapsacks."""

import numpy as np

from distmoea.core import limits
from distmoea.core.errors import InputError
from distmoea.core.parameters import setting
from distmoea.core.sparse import Rows, product
from distmoea.kernels.arrays import Floats
from distmoea.problems.builtin import Application


class SparseKP(Application):
    """Knapsacks that hold a tenth of the weight: each one's profit left out, plus 10 x overload."""

    class Parameters(Application.Parameters):
        n_var: int | None = setting(None, "items; 250", ge=1, le=limits.VARIABLES)
        n_obj: int = setting(2, "knapsacks", ge=2, le=limits.OBJECTIVES)
        instance_seed: int = setting(1, "draws the profits and weights", ge=0)

    params: Parameters
    name = "sparse-kp"
    citation = "Su, Jin, Tian, Zhang and Tan, IEEE Computational Intelligence Magazine 17(3), 2022"
    hv_corner = None  # each instance has its own
    _takes_sparse_rows = True

    def _build(self) -> None:
        shape = (self.params.n_var or 250, 2 * self.params.n_obj)
        if shape[0] * shape[1] > limits.DATA_CELLS:
            raise InputError(f"sparse-kp: n_var x n_obj may be at most {limits.DATA_CELLS // 2:,}")
        # A row an item: its profits, then its weights.
        rng = np.random.default_rng(self.params.instance_seed)
        self._items = rng.integers(10, 101, shape).astype(float)
        self._profits, self._weights = np.split(self._items.sum(axis=0), 2)
        self.hv_corner = tuple(self._profits.tolist())
        self._set_bounds(shape[0], 0, 1, "binary")

    def objectives(self, X: Rows) -> Floats:
        profits, weights = np.hsplit(product(X, self._items), 2)
        overload = (weights - 0.1 * self._weights).max(axis=1, keepdims=True, initial=0)
        return self._profits - profits + 10 * overload
