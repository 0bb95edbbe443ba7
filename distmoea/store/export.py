"""Saving solutions for other programs."""

import csv
import re
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from distmoea.core.errors import InputError
from distmoea.core.objectives import column_names, numbered
from distmoea.core.sparse import Rows
from distmoea.kernels.arrays import Floats

Value = TypeVar("Value")


def check_target(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".npz"):
        raise InputError(f"cannot save to {path}; give a name that ends in .csv or .npz")
    if not path.parent.is_dir():
        raise InputError(f"cannot save to {path}; create the folder {path.parent} first")


def save_solutions(
    path: Path, X: Rows, F: Floats, names: Sequence[str] | None, variables: Sequence[str] | None
) -> None:
    """An .npz file holds X, F and any `variables`; a .csv file has a header with the names.

    Both are written a row at a time, since X may not fit in memory with its zeros.
    """
    check_target(path)
    if path.suffix.lower() == ".npz":
        _save_arrays(path, X, {"F": F} | ({"variables": np.array(variables)} if variables else {}))
        return
    header = column_names(names or numbered("f", F.shape[1]), X.shape[1], variables)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(map(inert, header))
        for row in range(len(F)):
            numbers = np.append(F[row], X[row])
            texts, written = ["0"] * numbers.size, np.flatnonzero(numbers)
            for place, number in zip(written.tolist(), numbers[written].tolist(), strict=True):
                texts[place] = f"{number:.17g}"
            file.write(",".join(texts) + "\n")


def _save_arrays(path: Path, X: Rows, others: dict[str, Any]) -> None:
    with path.open("wb") as file:
        np.savez_compressed(file, **others)
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("X.npy", "w", force_zip64=True) as member,
    ):
        header = {"descr": "<f8", "fortran_order": False, "shape": X.shape}
        np.lib.format.write_array_header_1_0(member, header)
        for row in range(len(X)):
            member.write(X[row].astype("<f8").tobytes())


def inert(value: Value) -> Value | str:
    """With an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+@-]", value) else value
