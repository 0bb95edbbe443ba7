"""Columns that only name or date the rows."""

import re
from collections.abc import Collection

import numpy as np

from distmoea.kernels.arrays import Floats
from distmoea.problems.data import dates, names
from distmoea.problems.data.table import Table

_DATE = re.compile(
    r"\d{1,4}[-/. ]\w{1,9}[-/., ]+\d{1,4}(\b|T).*|\d{4}-\d\d|\d\d?:\d\d.*|[a-z]{3,9}\.? \d.*", re.I
)
_NUMBER_WITH_UNIT = re.compile(r"\W*\d[\d.,]*\s*[^\d_]{0,6}|[A-Z]{3} [\d.,]+")
_BEYOND_CHANCE = 20  # rows that make a pattern in a column no accident


def drop_identifiers(table: Table, keep: Collection[int] = ()) -> None:
    """Leave out ids, dates, and text that says the same of all rows."""
    for column in [c for c in table.in_use if c not in keep and _identifies(table, c)]:
        table.leave_out(column, "an id, date or remark")


def mention_likely_id(table: Table, column: int) -> None:
    """Tell of a column that stays although its numbers are like ids."""
    values = table.values(column)
    if table.n_rows < _BEYOND_CHANCE or (values % 1).any() or not _are_distinct(values):
        return
    if np.median(values) >= 1e4 or (np.diff(values) > 0).all():
        table.inferred.append(
            f"{table.place(column)} is used as data (if it is an id or date, set ignore_columns)"
        )


def _identifies(table: Table, column: int) -> bool:
    name, cells = table.names[column], table.columns[column]
    if names.is_id(name) or names.words(name) == "date":
        return True
    if not table.holds_text(column):
        values = table.values(column)
        known = values[~np.isnan(values)]
        return known.size > 0 and (_are_dates(name, known) or _are_ids(table, column, known))
    if names.is_row_number(name) or names.is_date(name):
        return True
    if all(_DATE.fullmatch(cell) for cell in cells[:20]):
        return True
    measured = 2 * sum(bool(_NUMBER_WITH_UNIT.fullmatch(cell)) for cell in cells) > len(cells)
    return len(set(cells)) in (1, len(cells)) and not measured


def _are_dates(name: str, values: Floats) -> bool:
    if dates.are_packed(values):
        return True
    if names.is_date(name):
        return bool(values.min() >= 1e4)
    # A `time` of 20,000 may be a duration, but one of 1,700,000,000 is not.
    is_large = values.min() >= 1e8 or names.words(name) in ("dt", "yearmonth", "yyyymm")
    return bool(is_large and names.may_be_date(name) and dates.are_instants(values))


def _are_ids(table: Table, column: int, values: Floats) -> bool:
    name = table.names[column]
    if (values % 1).any():
        return False
    if names.is_row_number(name) or table.is_unnamed_index(column):
        return True
    if names.may_be_id(name) and _are_distinct(values):
        return True
    is_long = len(values) >= _BEYOND_CHANCE
    counts = len(values) == table.n_rows and bool((np.diff(values) == 1).all())
    if column == table.in_use[0] and counts:
        return values[0] in (0, 1) or is_long
    is_shuffled = not name and column == table.in_use[0] and (np.diff(np.sort(values)) == 1).all()
    return bool(is_long and values.min() in (0, 1) and (counts or is_shuffled))


def _are_distinct(values: Floats) -> bool:
    """Nearly so: real tables repeat a few ids."""
    return np.unique(values).size >= 0.9 * len(values)
