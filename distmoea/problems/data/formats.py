"""From a file of any known format to rows of text. The format is told by content, not by name."""

import csv
import gzip
import io
import re
import statistics
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from distmoea.core import limits
from distmoea.core.errors import InputError, unknown_name
from distmoea.problems.data.numbers import looks_numeric

# Tried in this order; a space stands for any run of blanks.
_DELIMITERS = ",;\t| "
_ARFF_ATTRIBUTE = re.compile(r"""\s*@attribute\s+(?:'([^']*)'|"([^"]*)"|(\S+))""", re.IGNORECASE)
_PANDAS_INDEX = "__index_level_"

Row = tuple[int, list[str]]  # its number in the file, from 1, and its cells


@dataclass(frozen=True)
class Sheet:
    """`names` is None where the format does not say whether there is a header."""

    rows: list[Row]
    names: list[str] | None = None
    delimiter: str | None = None


def read_sheet(path: Path, sheet: str | None, encoding: str | None) -> Sheet:
    content = content_of(path)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old Excel file; save it as .xlsx or .csv")
    readers = {b"PK\x03\x04": _workbook, b"PAR1": _parquet, b"MATLAB": _matlab}
    for magic, read in readers.items():
        if content.startswith(magic):
            try:
                return read(io.BytesIO(content), sheet)
            except InputError:
                raise
            except Exception as error:  # each library has its own for a damaged file
                raise InputError(f"cannot be read ({error}); save it again, or as CSV") from None
    lines = re.split(r"\r\n|\r|\n", decoded(content, encoding).rstrip("\x1a"))
    return _arff(lines) or _delimited(lines)


def is_binary(content: bytes) -> bool:
    return content.startswith((b"\xd0\xcf\x11\xe0", b"PK\x03\x04", b"PAR1", b"MATLAB"))


def content_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            zipped = file.peek(2)[:2] == b"\x1f\x8b"
            _require_size(path.stat().st_size)
            content = (gzip.GzipFile(fileobj=file) if zipped else file).read(limits.DATA_BYTES + 1)
    except FileNotFoundError:
        raise InputError(
            "there is no such file; a path starts at the job file's folder (distmoea help data)"
        ) from None
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    _require_size(len(content))
    return content


def _require_size(n_bytes: int = 0, n_cells: int = 0) -> None:
    if n_bytes > limits.DATA_BYTES or n_cells > limits.DATA_CELLS:
        raise InputError(
            f"is over the limit of 1 GB or {limits.DATA_CELLS:,} cells, which take about 4 GB of "
            "memory to read; use a sample of its rows"
        )


def decoded(content: bytes, encoding: str | None) -> str:
    start = content[:200]
    if encoding is None and start.startswith((b"\xff\xfe", b"\xfe\xff")):
        encoding = "utf-32" if start.startswith(b"\xff\xfe\0\0") else "utf-16"
    elif encoding is None and start.count(0) > len(start) // 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeDecodeError, LookupError) as error:
        if encoding:
            raise InputError(
                f"cannot be decoded ({error}); set encoding to the right one"
            ) from None
        # Numbers read alike in every legacy code page, and different labels stay different.
        text = content.decode("cp1252", "backslashreplace")
    if "\0" in text:
        raise InputError("is in no known format; save it as CSV, xlsx, ARFF, parquet or .mat")
    return text.replace("\ufeff", "")


def split_lines(
    lines: list[str], delimiter: str, first: int = 1, quote: str = '"'
) -> Iterator[Row]:
    if delimiter == " ":
        lines = [line.strip().replace("\t", " ") for line in lines]
    reader = csv.reader(lines, delimiter=delimiter, quotechar=quote, skipinitialspace=True)
    number = first
    try:
        for cells in reader:
            yield number, cells
            number = first + reader.line_num
    except csv.Error as error:
        raise InputError(f"row {number}: {error}; is a quote left open?") from None


def _delimited(lines: list[str]) -> Sheet:
    lines = ["" if re.match(r"sep=.$", line) else line for line in lines]
    sample = [line for line in lines[-200:] if line.strip()[:1] not in ("", "#")] or lines[:200]

    def plausibility(delimiter: str) -> float:
        """The share of numbers among the cells, counting those in rows of the usual width."""
        try:
            rows = [cells for _, cells in split_lines(sample[-30:], delimiter)]
        except InputError:
            return 0
        width = statistics.mode(map(len, rows))
        usual = [cell for cells in rows if len(cells) == width for cell in cells[:100]]
        return sum(map(looks_numeric, usual)) / min(width, 100) + 1e-3 if width > 1 else 0

    delimiter = max(_DELIMITERS, key=plausibility)
    return replace(sheet_of(split_lines(lines, delimiter)), delimiter=delimiter)


def _arff(lines: list[str]) -> Sheet | None:
    names = []
    for number, line in enumerate(lines, start=1):
        if attribute := _ARFF_ATTRIBUTE.match(line):
            names.append(next(filter(None, attribute.groups()), ""))
        elif line.strip().lower() == "@data":
            body = ["" if row.lstrip().startswith("%") else row for row in lines[number:]]
            if any(row.lstrip().startswith("{") for row in body):
                raise InputError("is sparse ARFF; save it with every value written out")
            quote = '"' if any('"' in row for row in body) else "'"
            return sheet_of(split_lines(body, ",", number + 1, quote), names)
        elif line.strip() and line.lstrip()[0] not in "%@":
            break
    return None


def _workbook(file: io.BytesIO, wanted: str | None) -> Sheet:
    import openpyxl

    _require_size(sum(part.file_size for part in zipfile.ZipFile(file).infolist()))
    sheets = {}
    for page in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
        page.reset_dimensions()
        sheets[page.title] = sheet_of(enumerate(page.iter_rows(values_only=True), start=1))
    with_numbers = {
        title: sheet
        for title, sheet in sheets.items()
        if sum(looks_numeric(cell) for _, cells in sheet.rows[:50] for cell in cells) > 3
    }
    return _pick(sheets if wanted else with_numbers or sheets, wanted)


def _parquet(file: io.BytesIO, _: str | None) -> Sheet:
    import pyarrow.parquet

    stored = pyarrow.parquet.ParquetFile(file)
    _require_size(n_cells=stored.metadata.num_rows * stored.metadata.num_columns)
    table = stored.read()
    # pandas stores an unnamed index as a last column. It matters only if it may hold dates.
    kept = [
        field.name
        for field in table.schema
        if not field.name.startswith(_PANDAS_INDEX) or not _is_number_type(field.type)
    ]
    names = ["index" if name.startswith(_PANDAS_INDEX) else name for name in kept]
    return sheet_of(
        enumerate(zip(*(table[name].to_pylist() for name in kept), strict=True), 1), names
    )


def _is_number_type(kind: Any) -> bool:
    import pyarrow

    kind = getattr(kind, "storage_type", kind)
    return bool(pyarrow.types.is_integer(kind) or pyarrow.types.is_floating(kind))


def _matlab(file: io.BytesIO, wanted: str | None) -> Sheet:
    import scipy.io

    if file.getvalue().startswith(b"MATLAB 7.3"):
        raise InputError("is a version 7.3 .mat file; in MATLAB, save it with the option -v7")
    found = dict(_matrices(scipy.io.loadmat(file, simplify_cells=True)))
    tables = {name: matrix for name, matrix in found.items() if matrix.ndim == 2}
    if any(matrix.dtype.kind in "OV" for matrix in (tables or found).values()):
        raise InputError(
            "holds MATLAB objects; save their numbers, as in "
            "F = result{end}.objs; save('front.mat', 'F')"
        )
    matrix = _pick(tables, wanted)
    _require_size(n_cells=matrix.size)
    rows = (matrix.toarray() if hasattr(matrix, "toarray") else matrix).tolist()
    labels = [vector for vector in found.values() if vector.shape == (len(rows),)]
    if len(labels) == 1 and len(tables) == 1:
        rows = [[*row, label] for row, label in zip(rows, labels[0].tolist(), strict=True)]
    return sheet_of(enumerate(rows, start=1), [f"column {i + 1}" for i in range(len(rows[0]))])


def _matrices(variables: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Every array, also inside structs, which is where PlatEMO keeps its data sets."""
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _matrices(value)
        elif hasattr(value, "ndim") and np.prod(value.shape) > 1:
            yield name, value


def _pick(options: Mapping[str, Any], wanted: str | None) -> Any:
    if wanted is not None and wanted not in options:
        raise InputError(unknown_name("sheet", wanted, options))
    if wanted is None and len(options) != 1:
        raise InputError(f"holds {len(options)} tables; set sheet to one of {list(options)}")
    return options[wanted or next(iter(options))]


def sheet_of(rows: Iterable[tuple[int, Iterable[Any]]], names: list[str] | None = None) -> Sheet:
    """Cells as trimmed text, without blank rows and without blank cells at the end of a row."""
    kept, n_cells = [], 0
    for number, values in rows:
        cells = ["" if value is None else str(value).strip() for value in values]
        n_cells += len(cells)
        _require_size(n_cells=n_cells)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append((number, cells))
    return Sheet(kept, names and [name.strip() for name in names])
