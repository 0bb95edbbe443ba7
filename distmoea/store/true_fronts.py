"""The true fronts that runs are drawn over. Nothing that a folder names is read or imported."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from distmoea.kernels.arrays import Floats
from distmoea.problems import PROBLEMS
from distmoea.problems.suites.synthetic import Synthetic
from distmoea.store import disk
from distmoea.study.spec import Instance, digest


@lru_cache(32)
def built_in_front(problem: str, n_obj: int) -> Floats | None:
    if problem not in PROBLEMS or not issubclass(PROBLEMS[problem], Synthetic):
        return None
    return PROBLEMS[problem](n_obj=n_obj).reference_front()


def true_front(root: Path, run: Mapping[Any, Any]) -> Floats | None:
    """That of a row of `runs`."""
    if run["problem"] in PROBLEMS:
        return built_in_front(run["problem"], run["n_obj"])
    with suppress(OSError, ValueError, EOFError):
        return np.load(_file(root, run["problem"], run["problem_params"])).reshape(-1, run["n_obj"])
    return None


def save(root: Path, instance: Instance) -> None:
    """Keep the front of a user's problem."""
    path = _file(root, instance.name, instance.params_text)
    if instance.problem.built_in or instance.problem.scoring_front is None:
        disk.remove(path)
        return
    path.parent.mkdir(exist_ok=True)
    with disk.atomically(path) as temporary, temporary.open("wb") as file:
        np.save(file, instance.problem._goals.flipped(instance.problem.scoring_front))


def _file(root: Path, problem: str, params: str) -> Path:
    return root / "true_fronts" / f"{digest([problem, params])}.npy"
