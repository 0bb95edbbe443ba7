"""Classification data and prices, from a file or from scikit-learn."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from distmoea.core.errors import InputError, unknown_name
from distmoea.kernels.arrays import Floats, Ints
from distmoea.problems.data import numbers
from distmoea.problems.data.formats import read_sheet
from distmoea.problems.data.table import LABEL_NAMES, ReadingOptions, Table

BUNDLED = "sklearn:"
_BUNDLED_SETS = ("breast_cancer", "digits", "iris", "wine")


def read_classes(
    options: ReadingOptions, label_column: str | int | None
) -> tuple[Floats, Ints, list[str]]:
    """Features, class numbers from 0 by ascending label, and notes for the user."""
    if options.dataset.startswith(BUNDLED):
        return *_bundled(options.dataset.removeprefix(BUNDLED)), []
    with opened_table(options) as table:
        column = _label_column(table) if label_column is None else table.find(label_column)
        table.drop_identifiers(keep=column)
        classes = _classes(table, column)
        return table.matrix(c for c in table.in_use if c != column), classes, table.notes


def read_prices(options: ReadingOptions) -> tuple[Floats, list[str]]:
    """One row a period and one column an asset, and notes for the user."""
    with opened_table(options) as table:
        table.drop_identifiers()
        prices = table.matrix(table.in_use)
        for row, column in np.argwhere(prices <= 0)[:1]:
            raise table.error(
                row, table.in_use[column], "is not a positive price; give prices, not returns"
            )
        return prices, table.notes


@contextmanager
def opened_table(options: ReadingOptions, least_rows: int = 5) -> Iterator[Table]:
    """Puts the file's name in front of any error raised inside."""
    path = Path(options.dataset).expanduser()
    try:
        yield Table(read_sheet(path, options.sheet, options.encoding), options, least_rows)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _bundled(name: str) -> tuple[Floats, Ints]:
    if name not in _BUNDLED_SETS:
        raise InputError(unknown_name("scikit-learn data set", name, _BUNDLED_SETS))
    import sklearn.datasets

    features, classes = getattr(sklearn.datasets, f"load_{name}")(return_X_y=True)
    return features.astype(float), classes.astype(np.int64)


def _label_column(table: Table) -> int:
    """The column named as labels are; else the only one with a few words; else the last."""
    named = [c for c in table.in_use if table.names[c].lower() in LABEL_NAMES]
    if len(named) == 1:
        return named[0]
    table.drop_identifiers(keep=None)
    wordy = [c for c in table.in_use if table.holds_text(c)]
    if not table.in_use:
        raise InputError("has no column of numbers; is it the right file?")
    last = table.in_use[-1]
    is_measured = np.nanmax(np.append(table.values(last) % 1, 0)) > 0
    return wordy[0] if len(wordy) == 1 and is_measured else last


def _classes(table: Table, column: int) -> Ints:
    cells, is_text = table.columns[column], table.holds_text(column)
    for row, cell in enumerate(cells):
        # "none" and "-" can be names of classes.
        if numbers.is_missing(cell) and not (is_text and cell.lower() in ("none", "-")):
            raise table.error(row, column, "is no label; fill it in or remove the row")
    labels, classes = np.unique(
        cells if is_text else table.matrix([column])[:, 0], return_inverse=True
    )
    spellings: dict[str, str] = {}
    for row, cell in enumerate(cells if is_text else []):
        if (first := spellings.setdefault(cell.casefold(), cell)) != cell and len(cell) > 1:
            raise table.error(
                row, column, f"differs from {first!r} only in case; spell labels alike"
            )
    if not 2 <= labels.size <= max(len(cells) // 2, 2):
        raise table.error(
            0,
            column,
            f"is in a column of {labels.size} different values, which cannot be the classes; "
            "set label_column to the right name or position",
        )
    for single in np.flatnonzero(np.bincount(classes) == 1)[:3]:
        row = int(np.flatnonzero(classes == single)[0])
        table.notes.append(str(table.error(row, column, "is the only one of its class; a typo?")))
    return classes
