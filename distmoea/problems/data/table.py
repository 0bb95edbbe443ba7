"""Finding the table in a sheet: its header, its rows, and what its columns hold."""

import re
import statistics
from collections.abc import Iterable
from typing import Literal

import numpy as np

from distmoea.core.errors import InputError, plain_name, unknown_name
from distmoea.core.parameters import Parameters, setting
from distmoea.kernels.arrays import Floats
from distmoea.problems.data import numbers
from distmoea.problems.data.formats import Row, Sheet

LABEL_NAMES = ("label", "class", "target")
_ID_NAME = re.compile(r"(.*[ _])?id|index|date|row|no\.?|#|unnamed: 0", re.IGNORECASE)
_DATE = re.compile(
    r"\d{1,4}[-/. ]\w{1,9}[-/., ]+\d{1,4}\b.*|\d{4}-\d\d|\d\d?:\d\d.*|[a-z]{3,9}\.? \d.*", re.I
)
_NUMBER_WITH_UNIT = re.compile(r"\W*\d[\d.,]*\s*[^\d_]{0,6}|[A-Z]{3} [\d.,]+")
_TOTAL = re.compile(r"(grand )?totals?:?|sum:?|average:?|mean:?", re.IGNORECASE)


class ReadingOptions(Parameters):
    """How to read a file. They matter only through the data that they lead to."""

    dataset: str = setting(..., "a file, or one of scikit-learn's sets as in sklearn:digits")
    header: bool | None = setting(None, "whether the first row names the columns; detected")
    ignore_columns: str | int | None = setting(None, "names or positions, separated by commas")
    sheet: str | None = setting(None, "the sheet of a workbook, or the variable of a .mat file")
    decimal: Literal["point", "comma"] | None = setting(None, "the decimal mark; detected")
    encoding: str | None = setting(None, "of a text file, as in cp1251; detected")


class Table:
    """Named columns of text. Errors give a cell's row and column as the file numbers them."""

    def __init__(self, sheet: Sheet, options: ReadingOptions, least_rows: int = 5) -> None:
        header, rows = (
            (sheet.names, sheet.rows) if sheet.names else _behead(sheet.rows, options.header)
        )
        if len(rows) < least_rows:
            raise InputError(f"has {len(rows)} rows of numbers; at least {least_rows} are needed")
        width = max(statistics.mode(len(cells) for _, cells in rows), len(header or []))
        for number, cells in rows:
            if len(cells) > width:
                raise InputError(
                    f"row {number} has {len(cells)} cells, the others {width}; mend it"
                )
        if _TOTAL.fullmatch(rows[-1][1][0]):
            raise InputError(f"row {rows[-1][0]} is a total, not data; remove it")
        self._numbers = [number for number, _ in rows]
        padded = (cells + [""] * (width - len(cells)) for _, cells in rows)
        self.columns = [list(column) for column in zip(*padded, strict=True)]
        # R leaves the column of row names out of the header.
        self.names = [""] * (width - len(header or [])) + (header or [])
        self.in_use = [c for c in range(width) if any(self.columns[c])]
        for column in filter(None, str(options.ignore_columns or "").split(",")):
            self.in_use.remove(self.find(column.strip()))
        marks = {"point": ".", "comma": ",", None: None}
        self._mark = marks[options.decimal] or self._detect_mark()
        empty = (c for c in range(width) if self.names[c] and not any(self.columns[c]))
        self.notes = [f"{self._place(column)} is empty, and left out" for column in empty]

    def find(self, column: str | int) -> int:
        """The index of a column given by name, or by position from 1, or from -1 for the last."""
        by_name = [c for c in self.in_use if plain_name(self.names[c]) == plain_name(str(column))]
        exact = [c for c in by_name if self.names[c] == column]
        if isinstance(column, str) and len(exact or by_name) == 1:
            return (exact or by_name)[0]
        if not re.fullmatch(r"-?\d+", str(column)):
            raise InputError(unknown_name("column", column, filter(None, self.names)))
        position = int(column)
        index = position - 1 if position >= 0 else len(self.names) + position
        if index not in self.in_use:
            raise InputError(f"has no column {position}; count from 1 to {len(self.names)}")
        return index

    def values(self, column: int) -> Floats:
        return numbers.parse(self.columns[column], self._mark)

    def holds_text(self, column: int) -> bool:
        cells = [cell for cell in self.columns[column][:500] if not numbers.is_missing(cell)]
        return 2 * sum(map(numbers.looks_numeric, cells)) < len(cells)

    def drop_identifiers(self, keep: int | None = None) -> None:
        """Leave out columns that only name or date the rows, or say the same of all."""
        for column in [c for c in self.in_use if c != keep and self._identifies(c)]:
            self.in_use.remove(column)
            self.notes.append(f"{self._place(column)} is left out as an id, date or remark")

    def matrix(self, columns: Iterable[int]) -> Floats:
        """The columns as numbers. Any other cell is an error."""
        parsed = {column: self.values(column) for column in columns}
        if not parsed:
            raise InputError("has no column of numbers; is it the right file?")
        for column, values in parsed.items():
            for row in np.flatnonzero(np.isnan(values))[:1]:
                advice = "fill it in or remove the row"
                if self.holds_text(column):
                    advice = (
                        "code the column as numbers, or name it in label_column or ignore_columns"
                    )
                elif row == 0:
                    advice += ", or set header: true if the row names the columns"
                raise self.error(row, column, f"is not a number; {advice}")
        return np.column_stack(list(parsed.values()))

    def error(self, row: int, column: int, reason: str) -> InputError:
        cell = self.columns[column][row]
        content = repr(cell[:40]) if cell else "an empty cell"
        return InputError(f"row {self._numbers[row]}, {self._place(column)}: {content} {reason}")

    def _place(self, column: int) -> str:
        return f"column {column + 1}" + (f" ({self.names[column]})" if self.names[column] else "")

    def _identifies(self, column: int) -> bool:
        cells = self.columns[column]
        if _ID_NAME.fullmatch(self.names[column]):
            return True
        if not self.holds_text(column):
            counts = column == self.in_use[0] and (np.diff(self.values(column)) == 1).all()
            return bool(counts and (cells[0] in ("0", "1") or len(cells) >= 20))
        if all(_DATE.fullmatch(cell) for cell in cells[:20]):
            return True
        measured = 2 * sum(bool(_NUMBER_WITH_UNIT.fullmatch(cell)) for cell in cells) > len(cells)
        return len(set(cells)) in (1, len(cells)) and not measured

    def _detect_mark(self) -> str:
        cells = (self.columns[c][row] for row in range(len(self._numbers)) for c in self.in_use)
        with_marks = (cell for cell in cells if "," in cell or "." in cell)
        if mark := numbers.decimal_mark(with_marks):
            return mark
        row, column = next(
            (row, c)
            for c in self.in_use
            for row, cell in enumerate(self.columns[c])
            if "," in cell and numbers.looks_numeric(cell)
        )
        raise self.error(
            row, column, "may have a decimal or a thousands comma; set decimal: comma or point"
        )


def _behead(rows: list[Row], has_header: bool | None) -> tuple[list[str] | None, list[Row]]:
    """The header, if any, and the rows of data, without titles, comments and footnotes."""
    if not rows:
        return None, []
    sample = [cells for _, cells in rows[len(rows) // 2 :][:50]]
    width = statistics.mode(map(len, sample))
    usual = [cells for cells in sample if len(cells) == width]
    numeric = [
        c for c in range(width) if 2 * sum(numbers.looks_numeric(r[c]) for r in usual) > len(usual)
    ]

    def is_remark(cells: list[str]) -> bool:
        return cells[0].startswith(("#", "%", "//")) and not numbers.looks_numeric(cells[-1])

    def is_data(cells: list[str]) -> bool:
        filled = [cells[c] for c in numeric if c < len(cells) and cells[c]]
        n_values = sum(numbers.looks_numeric(cell) or numbers.is_missing(cell) for cell in filled)
        is_prose = len(cells) < width and n_values < len(list(filter(None, cells)))
        return 2 * n_values >= len(filled) > 0 and not is_prose and not is_remark(cells)

    def is_wide(cells: list[str]) -> bool:
        return len(cells) >= width - 1 and len(list(filter(None, cells))) > max(width // 2, 1)

    first = next((i for i, (_, cells) in enumerate(rows) if is_data(cells)), len(rows))
    above, body = [cells for _, cells in rows[:first]], rows[first:]
    for number, cells in rows[:first]:
        if sum(map(numbers.looks_numeric, cells)) > max(len(cells) // 2, 1):  # a damaged data row
            raise InputError(f"row {number} has {len(cells)} cells, the others {width}; mend it")
    exact = [cells for cells in above if len(cells) == width and not is_remark(cells)]
    header = next(filter(is_wide, exact + above[::-1]), None)
    if header:  # a damaged first row of data is no second header
        below = rows[above.index(header) + 1 : first]
        body = [row for row in below if any(map(numbers.looks_numeric, row[1]))] + body
    if (
        header is None
        and body
        and (_names_columns(body[0][1]) if has_header is None else has_header)
    ):
        header, body = body[0][1], body[1:]
    while body and not any(map(numbers.looks_numeric, body[-1][1])) and not is_wide(body[-1][1]):
        body.pop()
    body = [row for row in body if row[1] != header and not is_remark(row[1])] if above else body
    return header and [header[0].lstrip("#% "), *header[1:]], body


def _names_columns(cells: list[str]) -> bool:
    """Whether numbers are a header: pandas' 0, 1, 2, ..., or wavelengths beside a `class`."""
    whole = [cell for cell in cells if cell.isdecimal()]
    counts = len(whole) >= max(3, len(cells) - 2) and whole == list(map(str, range(len(whole))))
    return counts or any(cell.lower() in LABEL_NAMES for cell in (cells[0], cells[-1]))
