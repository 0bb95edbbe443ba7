"""Private. Results of other programs, as columns beside ours."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from distmoea.core.errors import InputError
from distmoea.core.parameters import Parameters, setting
from distmoea.problems.data.platemo import is_result
from distmoea.report.imports.fronts import add_fronts
from distmoea.report.imports.platemo import add_results
from distmoea.store.results import Results, load

AnyPath = str | os.PathLike[str]


class _Target(Parameters):
    problem: str | None = setting(None, "its name or label")
    n_var: int | None = setting(None, "variables")
    n_obj: int | None = setting(None, "objectives")
    population: int | None = setting(None, "population", ge=1)
    budget: int | None = setting(None, "evaluations", ge=1)


def import_fronts(
    folder: AnyPath, files: AnyPath | Iterable[AnyPath], label: str | None = None, **row: Any
) -> Results:
    """Add PlatEMO's result files, or files of objective values, to a results folder.

    PlatEMO's files, or its `Data` folder, need nothing else, and `folder` is made if need be.
    `population` and `budget` state what those files do not; `problem`, `n_var` and `n_obj` choose
    among them.

    Files of objective values need a `label`, and those five keys single out a row of the folder's
    tables. Blank lines or a `run` column split a file into runs. Fronts imported into that row
    under that label before are replaced.
    """
    imported_labels(folder, files, label, row)
    return load(folder)


def imported_labels(
    folder: AnyPath, files: AnyPath | Iterable[AnyPath], label: str | None, row: dict[str, Any]
) -> list[str]:
    """Does the import."""
    root, wanted = Path(folder).expanduser(), _Target.checked("import", row).model_dump()
    given = [files] if isinstance(files, str | os.PathLike) else files
    paths = [Path(path).expanduser() for path in given]
    if label is not None and not label.strip():
        raise InputError(f"the label {label!r} is empty; choose another")
    if any(path.is_dir() or is_result(path) for path in paths):
        return add_results(root, paths, label, wanted)
    if label is None:
        missing = [f"there is no {path}" for path in paths if not path.exists()]
        advice = "these are not PlatEMO's result files, so name their column with --label"
        raise InputError([*missing, advice][0])
    add_fronts(load(root), paths, label, wanted)
    return [label]
