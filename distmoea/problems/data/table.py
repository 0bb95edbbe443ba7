"""The columns of a sheet, and a record of what was inferred in reading them."""

import re
import statistics
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

import numpy as np

from distmoea.core.errors import InputError, plain_name, unknown_name
from distmoea.core.parameters import Parameters, setting
from distmoea.kernels.arrays import Floats
from distmoea.problems.data import numbers
from distmoea.problems.data.formats import Sheet
from distmoea.problems.data.header import behead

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
            (sheet.names, sheet.rows) if sheet.names else behead(sheet.rows, options.header)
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
        self.row_numbers = [number for number, _ in rows]
        self.n_rows = len(rows)
        padded = (cells + [""] * (width - len(cells)) for _, cells in rows)
        self.columns = [list(column) for column in zip(*padded, strict=True)]
        # R leaves the column of row names out of the header.
        self.names = [""] * (width - len(header or [])) + (header or [])
        self.in_use = [c for c in range(width) if any(self.columns[c])]
        self.empty = [c for c in range(width) if self.names[c] and c not in self.in_use]
        for given in filter(None, str(options.ignore_columns or "").split(",")):
            column = self.find(given.strip())
            (self.empty if column in self.empty else self.in_use).remove(column)
        marks = {"point": ".", "comma": ",", None: None}
        self._mark = marks[options.decimal] or self._detect_mark()
        self._left_out = {"empty": list(self.empty)}
        self.inferred: list[str] = []
        is_guess = options.header is None and not sheet.names
        if is_guess and header and 2 * sum(map(numbers.looks_numeric, header)) >= len(header):
            shown = ",".join(header[:4]) + ",..." * (len(header) > 4)
            self.inferred.append(f"the row {shown} is read as a header, not as data")

    def find(self, column: str | int) -> int:
        """The index of a column given by name, or by position from 1, or from -1 for the last."""
        known = self.in_use + self.empty
        by_name = [c for c in known if plain_name(self.names[c]) == plain_name(str(column))]
        exact = [c for c in by_name if self.names[c] == column]
        if isinstance(column, str) and len(exact or by_name) == 1:
            return (exact or by_name)[0]
        if not re.fullmatch(r"-?\d+", str(column)):
            raise InputError(unknown_name("column", column, filter(None, self.names)))
        position = int(column)
        index = position - 1 if position >= 0 else len(self.names) + position
        if index not in known:
            raise InputError(f"has no column {position}; count from 1 to {len(self.names)}")
        return index

    def values(self, column: int) -> Floats:
        return numbers.parse(self.columns[column], self._mark)

    def holds_text(self, column: int) -> bool:
        cells = [cell for cell in self.columns[column][:500] if not numbers.is_missing(cell)]
        return 2 * sum(map(numbers.looks_numeric, cells)) < len(cells)

    def is_unnamed_index(self, column: int) -> bool:
        """Whether it is the first and alone has no name, as pandas and R save their row names."""
        return column == 0 and not self.names[0] and any(self.names) and all(self.names[1:])

    def leave_out(self, column: int, reason: str) -> None:
        self.in_use.remove(column)
        self._left_out.setdefault(reason, []).append(column)

    def notes(self) -> list[str]:
        """All that was inferred, in one line if there is any."""
        left_out = [
            f"{', '.join(map(self.place, columns))} {'are' if columns[1:] else 'is'} left out as "
            + reason
            for reason, columns in self._left_out.items()
            if columns
        ]
        return ["; ".join(parts)] if (parts := self.inferred + left_out) else []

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
        return InputError(f"row {self.row_numbers[row]}, {self.place(column)}: {content} {reason}")

    def place(self, column: int) -> str:
        return f"column {column + 1}" + (f" ({self.names[column]})" if self.names[column] else "")

    def _detect_mark(self) -> str:
        cells = (self.columns[c][row] for row in range(self.n_rows) for c in self.in_use)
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


@contextmanager
def errors_named(path: Path | str) -> Iterator[None]:
    """Puts the file's name in front of any error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
