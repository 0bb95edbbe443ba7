"""Objective values that another program saved, run by run."""

import re
import statistics
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import moocore
import numpy as np

from distmoea.core.errors import InputError
from distmoea.kernels.arrays import Floats
from distmoea.problems.data import numbers
from distmoea.problems.data.formats import Row, Sheet, read_sheet
from distmoea.problems.data.identifiers import drop_identifiers
from distmoea.problems.data.table import ReadingOptions, Table, errors_named

_RUN_NAMES = ("run", "seed", "run_id", "set")
_OBJECTIVE_NAME = re.compile(r"(f|obj\w*?)[ _]?\d+", re.IGNORECASE)
# Not a spreadsheet's #N/A or #DIV/0!, which stand for a value.
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|%|//")


def read_fronts(
    path: Path, n_obj: int, names: Sequence[str] = ()
) -> tuple[list[Floats], list[str]]:
    """The objective values of each run in the file, and notes for the user."""
    with errors_named(path):
        sheet = _without_comments(read_sheet(path.expanduser(), None, None), n_obj)
        is_header = None
        if not sheet.names and sheet.rows and sheet.rows[0][1] == list(map(str, range(n_obj))):
            is_header = not _starts_with_solution(sheet, n_obj)
        table = Table(sheet, ReadingOptions(dataset=str(path), header=is_header), least_rows=1)
        if is_header is not None:
            number, cells = sheet.rows[0]
            role = f"pandas' header (write a solution as {'.0,'.join(cells)}.0)"
            table.inferred.append(f"row {number} is read as {role if is_header else 'a solution'}")
        splits = [c for c in table.in_use if table.names[c].lower() in _RUN_NAMES]
        header = [name.removeprefix("'") for name in table.names]
        named = [header.index(name) for name in names if header.count(name) == 1]
        F = table.matrix(named if len(named) == n_obj else _objectives(table, splits, n_obj))
    if not splits:
        return _blocks(table, F, sheet.delimiter), table.notes()
    runs = np.array(table.columns[splits[0]])
    return [F[runs == run] for run in dict.fromkeys(runs)], table.notes()


def _objectives(table: Table, splits: list[int], n_obj: int) -> list[int]:
    columns = [c for c in table.in_use if _OBJECTIVE_NAME.fullmatch(table.names[c])]
    if not columns:
        if table.is_unnamed_index(0) and 0 in table.in_use and not (table.values(0) % 1 > 0).any():
            table.leave_out(0, "an index")
        if len(table.in_use) - len(splits) > n_obj:
            drop_identifiers(table, keep=splits)
        columns = [c for c in table.in_use if c not in splits]
    if len(columns) != n_obj:
        raise InputError(
            f"has {len(columns)} columns of objectives and the problem {n_obj}; give a row a "
            "solution, and name the objectives f1, f2, ... if there are other columns"
        )
    return columns


def _without_comments(sheet: Sheet, n_obj: int) -> Sheet:
    """A comment at the top stays if it may name the columns and there are more than objectives."""
    data = [row for row in sheet.rows if not _COMMENT.match(row[1][0])]
    if not data:
        return sheet
    width = statistics.mode(len(cells) for _, cells in data)

    def is_header(row: Row) -> bool:
        number, cells = row
        fits = len(cells) == width or (cells[0] == "#" and len(cells) == width + 1)
        is_wordy = not any(map(numbers.looks_numeric, cells))
        return number < data[0][0] and width > n_obj and fits and is_wordy

    return replace(sheet, rows=[row for row in sheet.rows if is_header(row)][-1:] + data)


def _starts_with_solution(sheet: Sheet, n_obj: int) -> bool:
    """Whether a first row of 0,1 is the end of a front, as ZDT1's is, and not pandas' header.

    It must fit the front, and other whole values must be spelt alike: pandas writes 1.0.
    """
    rows = [cells for _, cells in sheet.rows]
    if len(rows) == 1:
        return True
    if any(len(cells) != n_obj for cells in rows):
        return False
    columns = [list(column) for column in zip(*rows, strict=True)]
    mark = numbers.decimal_mark(cell for cells in rows for cell in cells) or "."
    F = np.column_stack([numbers.parse(column, mark) for column in columns])
    first_run = F[: next(iter(_gaps([number for number, _ in sheet.rows])), len(F))]
    others = first_run[1:]
    if ((others <= F[0]).all(axis=1) | (others >= F[0]).all(axis=1)).any():
        return False
    is_bare = np.array([[cell.lstrip("-").isdecimal() for cell in cells] for cells in rows[1:]])
    is_mixed = is_bare.any(axis=0) & ~is_bare.all(axis=0)
    return bool(is_bare.all() or is_mixed.any() or sheet.delimiter == " ")


def _gaps(row_numbers: list[int]) -> list[int]:
    """The rows that follow a blank line or comment. Some programs leave one after every row."""
    steps = np.diff(row_numbers)
    return [int(at) + 1 for at in np.flatnonzero(steps > steps.min())] if steps.size else []


def _blocks(table: Table, F: Floats, delimiter: str | None) -> list[Floats]:
    """In moocore's format every gap starts a run. Elsewhere a blank line may be a stray one."""
    blocks = np.split(F, _gaps(table.row_numbers))
    is_moocore = delimiter in (" ", "\t") and not any(table.names)
    if len(blocks) > 1 and (is_moocore or _look_like_runs(blocks)):
        table.inferred.append(f"blank lines or comments separate {len(blocks)} runs")
        return blocks
    if table.row_numbers[-1] - table.row_numbers[0] >= len(F):
        table.inferred.append("it is one run despite its blank lines (a run column would split it)")
    return [F]


def _look_like_runs(blocks: list[Floats]) -> bool:
    """Whether they are fronts or populations that compete, and not the pieces of one."""
    if min(map(len, blocks)) < 2:
        return False
    whole = np.vstack(blocks)
    if not _is_front(whole):
        return all(map(_is_front, blocks)) or len(set(map(len, blocks))) == 1
    return all(map(_is_sorted, blocks)) and not _is_sorted(whole) and min(map(len, blocks)) > 3


def _is_front(F: Floats) -> bool:
    return bool(moocore.is_nondominated(F, keep_weakly=True).all())


def _is_sorted(F: Floats) -> bool:
    steps = np.diff(F[:, 0])
    return bool((steps >= 0).all() or (steps <= 0).all())
