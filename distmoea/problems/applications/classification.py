"""What the problems on labelled data share."""

import math

import numpy as np

from distmoea.core.parameters import setting
from distmoea.kernels.arrays import Floats, Ints
from distmoea.problems.builtin import Application
from distmoea.problems.data.datasets import read_classes
from distmoea.problems.data.table import ReadingOptions

_TRAINING_SHARE = 0.8


class Classification(Application):
    """The first 80 % of the rows train; scaling uses all of them, as in PlatEMO."""

    class Parameters(Application.Parameters, ReadingOptions):
        label_column: str | int | None = setting(None, "its name, or position from 1; detected")
        shuffle: bool | int = setting(False, "a stratified shuffle of the rows: true, or a seed")

    params: Parameters

    def _read(self) -> tuple[Floats, Ints, int]:
        """Features, classes, and the number of training rows."""
        features, classes, self.notes = read_classes(self.params, self.params.label_column)
        self._set_content(features, classes)
        if self.params.shuffle:
            order = _stratified_order(classes, np.random.default_rng(abs(self.params.shuffle)))
            features, classes = features[order], classes[order]
        n_train = math.ceil(_TRAINING_SHARE * len(classes))
        for part, rows in (("training", classes[:n_train]), ("held-out", classes[n_train:])):
            if lacking := classes.max() + 1 - np.unique(rows).size:
                advice = "they have too few rows" if self.params.shuffle else "set shuffle: true"
                self.notes.append(
                    f"the {part} rows lack {lacking} of the {classes.max() + 1} classes; {advice}"
                )
        return features, classes, n_train


def unit_scaled(features: Floats) -> Floats:
    ranges = np.ptp(features, axis=0)
    return (features - features.min(axis=0)) / np.where(ranges > 0, ranges, 1)


def _stratified_order(classes: Ints, rng: np.random.Generator) -> Ints:
    """Spreads each class evenly over the rows, so that any cut keeps their proportions."""
    place = np.empty(classes.size)
    for number in np.unique(classes):
        rows = rng.permutation(np.flatnonzero(classes == number))
        place[rows] = (np.arange(rows.size) + rng.random()) / rows.size
    return place.argsort()
