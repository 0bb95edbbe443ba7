"""Saving solutions for other programs."""

from pathlib import Path

import numpy as np

from distmoea.core.errors import InputError
from distmoea.kernels.arrays import Floats


def check_target(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".npz"):
        raise InputError(f"cannot save to {path}; give a name that ends in .csv or .npz")
    if not path.parent.is_dir():
        raise InputError(f"cannot save to {path}; create the folder {path.parent} first")


def save_solutions(path: Path, X: Floats, F: Floats) -> None:
    """An .npz file holds X and F; a .csv file has the columns f1, f2, ..., x1, x2, ..."""
    check_target(path)
    with path.open("wb") as file:
        if path.suffix.lower() == ".npz":
            np.savez_compressed(file, X=X, F=F)
            return
        names = [
            f"{letter}{i + 1}" for letter, A in (("f", F), ("x", X)) for i in range(A.shape[1])
        ]
        np.savetxt(file, np.hstack([F, X]), "%.17g", ",", header=",".join(names), comments="")
