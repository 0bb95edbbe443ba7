"""Numbers as they are spelt in files."""

import re
from collections.abc import Iterable

import numpy as np

from distmoea.kernels.arrays import Floats

_MISSING = {"", "?", "na", "n/a", "#n/a", "nan", "null", "none", "-", "."}
_TRUTH = {"true": "1", "false": "0"}
_ORNAMENTS = str.maketrans(
    {"\u2212": "-", "\uff0e": ".", "$": None, "€": None, "£": None, "¥": None}
)
_GAPS = "[ '\u2019\u00a0\u202f]"
_ANY = re.compile(rf"[-+]?(\d+((?:{_GAPS}|[.,])\d{{3}})*[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
# What could be either a decimal number or a whole one with a thousands mark.
_UNCLEAR = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def _bare(cell: str) -> str:
    return _TRUTH.get(cell.lower()) or cell.translate(_ORNAMENTS).strip().removeprefix("'")


def looks_numeric(cell: str) -> bool:
    return bool(_ANY.fullmatch(_bare(cell)))


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the first telling cell shows; None if commas could be either kind."""
    has_commas = False
    for cell in map(_bare, cells):
        marks = re.findall(r"[.,]", cell)
        if not marks or not _ANY.fullmatch(cell):
            continue
        if _UNCLEAR.fullmatch(cell):
            has_commas |= marks == [","]
        elif len(marks) > 1 and len(set(marks)) == 1:
            return "," if marks[0] == "." else "."
        else:
            return marks[-1]
    return None if has_commas else "."


def parse(cells: list[str], mark: str) -> Floats:
    """The value of each cell; NaN for any that is not a finite number with this decimal mark."""
    try:
        if mark != "." or "_" in cells[0]:  # Python would read an id such as 1_2 as 12
            raise ValueError
        values = np.array(cells, dtype=float)
    except ValueError:
        thousands = f"(?:{_GAPS}|{re.escape(',' if mark == '.' else '.')})"
        whole = rf"(\d*|[1-9]\d{{0,2}}({thousands}\d{{3}})+)"
        spelling = re.compile(rf"[-+]?(?=.?\d){whole}({re.escape(mark)}\d*)?([eE][-+]?\d+)?")
        values = np.array(
            [
                float(re.sub(thousands, "", cell).replace(",", "."))
                if spelling.fullmatch(cell)
                else np.nan
                for cell in map(_bare, cells)
            ]
        )
    return np.where(np.isfinite(values), values, np.nan)
