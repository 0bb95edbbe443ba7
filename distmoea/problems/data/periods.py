"""Putting the rows of a table of prices in order of time."""

import re
from dataclasses import dataclass

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.problems.data import dates, names
from distmoea.problems.data.table import Table

_WAY_OUT = "or name the column in ignore_columns to take the rows as they stand"
_MONTH_DOT_YEAR = re.compile(r"(0\d|1[0-2])\.(19|20)\d\d")


@dataclass(frozen=True)
class _Times:
    """A column that tells when. `cycles` if it starts again, as months and hours do."""

    column: int
    readings: dict[str, Floats]
    cycles: bool = False


def oldest_first(table: Table) -> Ints:
    """The order of the rows. The columns that tell it are left out."""
    found = [times for column in table.in_use if (times := _times(table, column))]
    if not found:
        table.inferred.append("no dates were recognised, so the first row is taken as the oldest")
        return np.arange(table.n_rows)
    found.sort(key=lambda times: (times.cycles, _part_rank(table.names[times.column])))
    for times in found:
        table.leave_out(times.column, "dates")
    finer = [next(iter(times.readings.values())) for times in found[1:]]
    ranks = {
        reading: np.unique(np.column_stack([keys, *finer]), axis=0, return_inverse=True)[1].ravel()
        for reading, keys in found[0].readings.items()
    }
    rank = _agreed_rank(table, found[0].column, ranks)
    if found[0].cycles and not _is_monotonic(rank):
        table.inferred.append("the dates have no year, so the first row is taken as the oldest")
        return np.arange(table.n_rows)
    order = np.argsort(rank, kind="stable")
    for at in np.flatnonzero(np.diff(rank[order]) == 0)[:1]:
        reason = f"is also the date of row {table.row_numbers[order[at]]}; keep one, {_WAY_OUT}"
        raise table.error(order[at + 1], found[0].column, reason)
    if (np.diff(order) < 0).any():
        change = "reversed" if _is_monotonic(rank) else "sorted by date"
        table.inferred.append(f"the rows are {change}, to put the oldest first")
    return order


def _agreed_rank(table: Table, column: int, ranks: dict[str, Ints]) -> Ints:
    """01/02/2024 has two readings. One that leaves the file in order is no accident."""
    in_order = {reading: rank for reading, rank in ranks.items() if _is_monotonic(rank)}
    (reading, rank), *rivals = (in_order or ranks).items()
    for rival, other in rivals:
        for row in np.flatnonzero(rank != other)[:1]:
            raise table.error(
                row,
                column,
                f"may be written {reading} or {rival}, which orders the rows differently; "
                f"write dates as 2024-01-31, {_WAY_OUT}",
            )
    if any((rank != other).any() for other in ranks.values()):
        table.inferred.append(f"the dates are read {reading}")
    return rank


def _times(table: Table, column: int) -> _Times | None:
    cells, values = table.columns[column], table.values(column)
    if table.holds_text(column):
        for part in (dates.time_of_day, dates.month_number):
            if not np.isnan(keys := np.array([part(cell.casefold()) for cell in cells])).any():
                return _Times(column, {"": keys}, cycles=True)
        return _written_dates(table, column, cells)
    if all(map(_MONTH_DOT_YEAR.fullmatch, cells)) and names.may_be_date(table.names[column]):
        return _written_dates(table, column, cells)
    known = values[~np.isnan(values)]
    if not known.size or not _counts_time(table, column, known):
        return None
    values = table.matrix([column])[:, 0]
    if dates.are_packed(values) or dates.are_instants(values) or dates.are_years(values):
        return _Times(column, {"": values})
    if values.min() >= 1e4 and values.max() < 1e8:  # 310124 or 31012024
        texts = [f"{value:0{6 if values.max() < 1e6 else 8}.0f}" for value in values]
        if times := _written_dates(table, column, [f"{t[:2]}/{t[2:4]}/{t[4:]}" for t in texts]):
            return times
    cycles = names.words(table.names[column]) in names.DATE_PARTS[1:]
    return _Times(column, {"": values}, cycles)


def _written_dates(table: Table, column: int, cells: list[str]) -> _Times | None:
    readings = dates.readings(cells)
    if whole := {name: keys for name, keys in readings.items() if not np.isnan(keys).any()}:
        return _Times(column, whole, cycles=whole.keys() <= set(dates.YEARLESS.values()))
    unread = min((np.flatnonzero(np.isnan(keys)) for keys in readings.values()), key=len)
    if 2 * len(unread) > len(cells):
        return None
    raise table.error(unread[0], column, f"is not a date like the others; mend it, {_WAY_OUT}")


def _counts_time(table: Table, column: int, values: Floats) -> bool:
    """Whether numbers are times and not prices. `T` and `Time Warner` are shares."""
    name, is_whole = table.names[column], not (values % 1).any()
    is_calendar = dates.are_instants(values) or dates.are_years(values)
    if dates.are_packed(values) or (names.is_date(name) and (is_whole or is_calendar)):
        return True
    is_first = column == table.in_use[0]
    if names.may_be_date(name) and (is_first or names.words(name) in names.DATE_PARTS):
        is_ticker = name.isupper() and len(name) < 4
        return (is_whole and name != "T") or (is_calendar and not is_ticker)
    if not is_first or not is_whole or not is_calendar:
        return False
    is_index = table.is_unnamed_index(column) or names.is_row_number(name)
    return is_index or values.min() >= 1e8 or _is_monotonic(values) or _are_regular(values)


def _are_regular(values: Floats) -> bool:
    """Whether they fill their range as years or working days do."""
    steps = np.diff(np.sort(values))
    return bool(steps.min(initial=1) > 0 and np.mean(steps == 1) >= 0.75)


def _is_monotonic(values: Floats | Ints) -> bool:
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def _part_rank(name: str) -> int:
    part = names.words(name)
    return names.DATE_PARTS.index(part) if part in names.DATE_PARTS else 0
