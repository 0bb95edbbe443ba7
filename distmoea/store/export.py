"""Saving solutions for other programs."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from distmoea.core.errors import InputError
from distmoea.core.objectives import column_names, numbered
from distmoea.kernels.arrays import Floats

Value = TypeVar("Value")


def check_target(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".npz"):
        raise InputError(f"cannot save to {path}; give a name that ends in .csv or .npz")
    if not path.parent.is_dir():
        raise InputError(f"cannot save to {path}; create the folder {path.parent} first")


def save_solutions(
    path: Path, X: Floats, F: Floats, names: Sequence[str] | None, variables: Sequence[str] | None
) -> None:
    """An .npz file holds X, F and any `variables`; a .csv file has a header with the names."""
    check_target(path)
    if path.suffix.lower() == ".npz":
        with path.open("wb") as archive:
            named: Any = {"variables": np.array(variables)} if variables else {}
            np.savez_compressed(archive, X=X, F=F, **named)
        return
    header = column_names(names or numbered("f", F.shape[1]), X.shape[1], variables)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(map(inert, header))
        np.savetxt(file, np.hstack([F, X]), "%.17g", ",")


def inert(value: Value) -> Value | str:
    """With an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+@-]", value) else value
