"""Choosing a sparse portfolio."""

import numpy as np

from distmoea.core.errors import InputError
from distmoea.core.limits import DENSE_PROBES
from distmoea.core.sparse import Rows, SparseRows, product
from distmoea.kernels.arrays import Floats
from distmoea.problems.builtin import Application
from distmoea.problems.data.datasets import read_prices
from distmoea.problems.data.table import ReadingOptions


class SparsePO(Application):
    """Portfolio weights: the variance of the returns against one minus the total return.

    The data has one row a period and one column an asset; `n_var` takes the first assets.
    """

    class Parameters(Application.Parameters, ReadingOptions):
        pass

    params: Parameters
    name = "sparse-po"
    _objective_names = ("risk", "1 - return")
    _takes_sparse_rows = True

    def _build(self) -> None:
        prices, self.notes = read_prices(self.params)
        n_var = self.params.n_var or prices.shape[1]
        if n_var > prices.shape[1]:
            raise InputError(f"{self.params.dataset} has {prices.shape[1]} assets; lower n_var")
        self._set_content(prices[:, :n_var])
        self._returns = np.ascontiguousarray(np.diff(np.log(prices[:, :n_var]), axis=0).T)
        self._set_bounds(n_var, -1, 1)
        self._n_products = self._returns.size
        self.revision = 1 + (n_var > DENSE_PROBES)  # the last bits of sparse rows differ

    def objectives(self, X: Rows) -> Floats:
        # The variance of the portfolio's own series needs no covariance matrix.
        series = product(X, self._returns)
        if isinstance(X, SparseRows):
            invested = np.bincount(X.owners(), np.abs(X.values), len(X))
        else:
            invested = np.abs(X).sum(axis=1)
        series /= np.maximum(invested, 1)[:, None]
        return np.column_stack([series.var(axis=1, ddof=1), 1 - series.sum(axis=1)])
