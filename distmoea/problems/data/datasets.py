"""Classification data and prices, from a file or from scikit-learn."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from distmoea.core.errors import InputError, unknown_name
from distmoea.kernels.arrays import Floats, Ints
from distmoea.problems.data.formats import read_sheet
from distmoea.problems.data.identifiers import drop_identifiers, mention_likely_id
from distmoea.problems.data.labels import class_numbers, find_label
from distmoea.problems.data.periods import oldest_first
from distmoea.problems.data.table import ReadingOptions, Table, errors_named

BUNDLED, BUNDLED_GRAPH = "sklearn:", "networkx:"
_BUNDLED_SETS = ("breast_cancer", "digits", "iris", "wine")


def read_classes(
    options: ReadingOptions, label_column: str | int | None
) -> tuple[Floats, Ints, list[str]]:
    """Features, class numbers from 0 by ascending label, and notes for the user."""
    if options.dataset.startswith(BUNDLED):
        return *_bundled(options.dataset.removeprefix(BUNDLED)), []
    with _opened_table(options) as table:
        label = find_label(table, label_column)
        classes, typos = class_numbers(table, label)
        columns = [c for c in table.in_use if c != label]
        features = table.matrix(columns)
        mention_likely_id(table, columns[0])
        return features, classes, table.notes() + typos


def read_prices(options: ReadingOptions) -> tuple[Floats, list[str]]:
    """One row a period, oldest first, and one column an asset; and notes for the user."""
    with _opened_table(options) as table:
        order = oldest_first(table)
        drop_identifiers(table)
        prices = table.matrix(table.in_use)
        for row, column in np.argwhere(prices <= 0)[:1]:
            raise table.error(
                row, table.in_use[column], "is not a positive price; give prices, not returns"
            )
        mention_likely_id(table, table.in_use[0])
        return prices[order], table.notes()


@contextmanager
def _opened_table(options: ReadingOptions) -> Iterator[Table]:
    path = Path(options.dataset).expanduser()
    with errors_named(path):
        yield Table(read_sheet(path, options.sheet, options.encoding), options)


def _bundled(name: str) -> tuple[Floats, Ints]:
    if name not in _BUNDLED_SETS:
        raise InputError(unknown_name("scikit-learn data set", name, _BUNDLED_SETS))
    import sklearn.datasets

    features, classes = getattr(sklearn.datasets, f"load_{name}")(return_X_y=True)
    return features.astype(float), classes.astype(np.int64)
