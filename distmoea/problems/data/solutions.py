"""Solutions that a run is to start from."""

import re
from collections.abc import Sequence
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from distmoea.core.errors import InputError
from distmoea.kernels.arrays import Floats
from distmoea.problems.data.formats import read_sheet
from distmoea.problems.data.identifiers import drop_identifiers
from distmoea.problems.data.table import ReadingOptions, Table, errors_named


def read_solutions(path: Path, n_var: int, names: Sequence[str] | None) -> tuple[Floats, list[str]]:
    """What `export` has saved, or any table of a solution a row; and notes for the user."""
    with errors_named(path):
        if path.suffix.lower() in (".npy", ".npz"):
            try:
                with path.open("rb") as file:
                    saved = np.load(file)
                    return saved if isinstance(saved, np.ndarray) else saved["X"], []
            except (OSError, ValueError, KeyError, BadZipFile, TypeError, EOFError) as error:
                raise InputError(f"has no array X that can be read ({error})") from None
        sheet = read_sheet(path, None, None)
        first = [re.sub(r"^('|x_+)", "", cell) for _, row in sheet.rows[:1] for cell in row]
        names = [re.sub(r"^('|x_+)", "", name.strip()) for name in names or ()]
        if len(set(names)) == n_var and set(names) <= set(first) and len(sheet.rows) > 1:
            table = Table(sheet, ReadingOptions(dataset=str(path), header=True), least_rows=1)
            place = {name: column for column, name in enumerate(first)}
            return table.matrix(place[name] for name in names), table.notes()
        is_pandas = len(sheet.rows) > 1 and sheet.rows[0][1][-n_var:] == list(
            map(str, range(n_var))
        )
        options = ReadingOptions(dataset=str(path), header=is_pandas or None)
        table = Table(sheet, options, least_rows=1)
        table.inferred += ["its first row is read as pandas' header"] * is_pandas
        columns = [
            c for c in table.in_use if re.fullmatch(r"x_*\d+", table.names[c], re.IGNORECASE)
        ]
        if len(columns) != n_var:
            if len(table.in_use) > n_var and table.is_unnamed_index(0):
                table.leave_out(0, "an index")
            if len(table.in_use) > n_var:
                drop_identifiers(table, keep=[])
            return table.matrix(table.in_use), table.notes()
        columns.sort(key=lambda c: int(table.names[c].lstrip("xX_")))
        return table.matrix(columns), table.notes()
