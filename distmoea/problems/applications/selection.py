"""Selecting few features."""

import numpy as np

from distmoea.kernels.arrays import Floats
from distmoea.problems.applications import selection_kernels as applications
from distmoea.problems.applications.classification import Classification, unit_scaled


class SparseFS(Classification):
    """Feature selection: the share of features against the error of 3 nearest neighbours."""

    name = "sparse-fs"
    _objective_names = ("share of features", "error")

    def _build(self) -> None:
        features, self._classes, self._n_train = self._read()
        self._features = np.ascontiguousarray(unit_scaled(features).T)
        self._set_bounds(len(self._features), 0, 1, "binary")
        self._n_products = self._n_train * features[self._n_train :].size

    def objectives(self, X: Floats) -> Floats:
        errors = applications.neighbour_errors(X, self._features, self._classes, self._n_train)
        return np.column_stack([self._density(X), errors])
