"""PlatEMO's result files: ALGORITHM_PROBLEM_M2_D30_RUN.mat."""

import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from distmoea.core import limits
from distmoea.core.errors import InputError
from distmoea.core.population import Population
from distmoea.core.registry import Registry

_NAME = re.compile(r"(.+_.+)_M(\d+)_D(\d+)_(\d{1,15})")


@dataclass(frozen=True)
class Name:
    method: str
    problem: str
    n_obj: int
    n_var: int
    run: int


@dataclass(frozen=True)
class SavedRun:
    """The populations that were saved, each with the evaluations used by then."""

    evaluations: list[int]
    populations: list[Population]
    seconds: float | None
    has_constraints: bool


def is_result(path: Path) -> bool:
    """Whether it is one, or by its name a damaged one. Other .mat files hold plain matrices."""
    import scipy.io

    if path.suffix.lower() != ".mat" or not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            return any(v[0] == "result" and v[2] == "cell" for v in scipy.io.whosmat(file))
    except Exception:  # scipy has many for a damaged file
        return bool(_NAME.fullmatch(path.stem))


def name_of(path: Path, problems: Registry[Any]) -> Name:
    """Methods and problems may both have underscores. PlatEMO names the folder for the method."""
    if not (match := _NAME.fullmatch(path.stem)):
        raise InputError("is not named as PlatEMO does; rename it as in NSGAII_ZDT1_M2_D30_1.mat")
    both, folder = match[1], path.resolve().parent.name
    splits = [(both[: cut.start()], both[cut.end() :]) for cut in re.finditer("_", both)]
    method, problem = max(splits, key=lambda split: (split[0] == folder, split[1] in problems))
    return Name(method, problem, int(match[2]), int(match[3]), int(match[4]))


def read_run(path: Path, name: Name) -> SavedRun:
    import pandas as pd

    # Importing it changes this option for the whole program.
    with warnings.catch_warnings(action="ignore"), pd.option_context("future.infer_string", True):
        import matio

    if path.stat().st_size > limits.DATA_BYTES:
        raise InputError("is over the limit of 1 GB; let PlatEMO save fewer populations")
    try:
        with warnings.catch_warnings(action="ignore"):
            saved = matio.load_from_mat(str(path))
        rows = [(used, members) for used, members in saved["result"] if np.size(used)]
        fields = [[_stacked(members, key) for key in ("dec", "obj", "con")] for _, members in rows]
        run = SavedRun(
            [int(used.item()) for used, _ in rows],
            [Population(X, F, np.maximum(con, 0).sum(axis=1)) for X, F, con in fields],
            _seconds(saved.get("metric")),
            has_constraints=bool(fields[-1][2].any()),
        )
    except Exception as error:  # a damaged file can fail anywhere in the reader
        raise InputError(f"is damaged or no result of PlatEMO ({error!r})") from None
    if any((p.F.shape[1], p.X.shape[1]) != (name.n_obj, name.n_var) for p in run.populations):
        raise InputError("holds solutions of other sizes than its name says")
    return run


def _stacked(members: Any, key: str) -> Any:
    rows = [member.properties[key] for member in np.asarray(members, object).ravel()]
    return np.vstack([row.toarray() if hasattr(row, "toarray") else row for row in rows]) + 0.0


def _seconds(metric: Any) -> float | None:
    if metric is None or "runtime" not in (metric.dtype.names or ()):
        return None
    return float(np.ravel(metric["runtime"].item())[-1])
