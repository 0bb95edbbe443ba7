"""Which column holds the classes, and what they are."""

import numpy as np

from distmoea.core.errors import InputError
from distmoea.kernels.arrays import Ints
from distmoea.problems.data import names, numbers
from distmoea.problems.data.identifiers import drop_identifiers
from distmoea.problems.data.table import Table


def find_label(table: Table, given: str | int | None) -> int:
    """The label's column. Ids are left out on the way, as the label may stand before one."""
    column = _named(table) if given is None else table.find(given)
    drop_identifiers(table, keep=[] if column is None else [column])
    if column is None:
        column = _unnamed(table)
    if column in table.empty:
        raise InputError(
            f"the label, {table.place(column)}, is empty; fill it in, or set label_column"
        )
    named = [c for c in table.in_use if names.is_label(table.names[c])]
    if given is None and not (named == [column] == table.in_use[-1:]):
        table.inferred.insert(0, f"the label is {table.place(column)}")
    return column


def _named(table: Table) -> int | None:
    for group in names.LABELS:
        named = [c for c in table.in_use if names.is_label(table.names[c], group)]
        if group is not names.LABELS[0]:
            named = [c for c in named if _could_be_classes(table, c) and not _is_ordinate(table, c)]
        if len(named) > 1 and named[-1] != table.in_use[-1]:
            places = " or ".join(map(table.place, named))
            raise InputError(f"the label may be {places}; set label_column")
        if named:
            return named[-1]
    return next((c for c in table.empty if names.is_label(table.names[c])), None)


def _unnamed(table: Table) -> int:
    """The last column, unless it holds measurements and one other holds words or nothing."""
    if not table.in_use:
        raise InputError("has no column of numbers; is it the right file?")
    last = table.in_use[-1]
    wordy = [c for c in table.in_use if table.holds_text(c)]
    if len(wordy) == 1 and _has_fractions(table, last):
        return wordy[0]
    blank = [c for c in table.empty if c > last]
    return blank[-1] if blank and not _could_be_classes(table, last) else last


def _is_ordinate(table: Table, column: int) -> bool:
    return [name.lower() for name in table.names[max(column - 1, 0) : column + 1]] == ["x", "y"]


def _has_fractions(table: Table, column: int) -> bool:
    return bool((table.values(column) % 1 > 0).any())


def _could_be_classes(table: Table, column: int) -> bool:
    is_few = len(set(table.columns[column])) <= max(table.n_rows // 2, 2)
    return is_few and not _has_fractions(table, column)


def class_numbers(table: Table, column: int) -> tuple[Ints, list[str]]:
    """From 0 by ascending label, with warnings about likely typos."""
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
    singles = np.flatnonzero(np.bincount(classes)[classes] == 1)[:3]
    typos = [table.error(row, column, "is the only one of its class; a typo?") for row in singles]
    return classes, list(map(str, typos))
