"""Selecting few samples to train on."""

import numpy as np

from distmoea.core.errors import InputError
from distmoea.core.parameters import setting
from distmoea.kernels.arrays import Bools, Floats
from distmoea.problems.applications.classification import unit_scaled
from distmoea.problems.builtin import Application
from distmoea.problems.data.datasets import read_classes
from distmoea.problems.data.table import ReadingOptions


class SparseIS(Application):
    """Instance selection: the share of rows that train a linear SVM against its error on the rest.

    The data has two classes. The solver is scikit-learn's, so rows near the boundary may be
    classed otherwise than in MATLAB.
    """

    class Parameters(Application.Parameters, ReadingOptions):
        label_column: str | int | None = setting(None, "its name, or position from 1; detected")

    params: Parameters
    name = "sparse-is"
    citation = "Tian, Lu, Zhang, Tan and Jin, IEEE Trans. Cybernetics 51(6), 2021"
    _objective_names = ("share of rows", "error")
    _row_by_row = True

    def _build(self) -> None:
        features, self._classes, self.notes = read_classes(self.params, self.params.label_column)
        if (n_classes := self._classes.max() + 1) != 2:
            raise InputError(
                f"sparse-is needs two classes and {self.params.dataset} has {n_classes}; "
                "merge or drop the others"
            )
        self._set_content(features, self._classes)
        self._features = unit_scaled(features)
        self._set_bounds(len(features), 0, 1, "binary")
        self._n_products = 5_000_000 + features.size * len(features) // 4

    def objectives(self, X: Floats) -> Floats:
        return np.column_stack([self._density(X), [self._error(x != 0) for x in X]])

    def _error(self, chosen: Bools) -> float:
        import sklearn
        from sklearn.svm import SVC

        if chosen.all():
            return 0.0
        if np.unique(self._classes[chosen]).size < 2:
            return 1.0
        with sklearn.config_context(assume_finite=True, skip_parameter_validation=True):
            model = SVC(kernel="linear", random_state=0)
            model.fit(self._features[chosen], self._classes[chosen])
        scores = (self._features[~chosen] * model.coef_).sum(axis=1) + model.intercept_
        return float(np.mean((scores > 0) != self._classes[~chosen]))
