"""The names of a problem's variables, such as a graph's nodes, kept for exports."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from distmoea.store import disk
from distmoea.study.spec import Instance, digest


def read(root: Path, run: Mapping[Any, Any]) -> list[str] | None:
    """Those of a row of `runs`."""
    path = _file(root, run["problem_label"], run["n_var"])
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else None


def save(root: Path, instance: Instance) -> None:
    path = _file(root, instance.label, instance.problem.n_var)
    if instance.problem.variable_names is None:
        disk.remove(path)
        return
    path.parent.mkdir(exist_ok=True)
    with disk.atomically(path) as temporary:
        temporary.write_text(json.dumps(list(instance.problem.variable_names)), encoding="utf-8")


def _file(root: Path, label: str, n_var: int) -> Path:
    return root / "variable_names" / f"{digest([label, n_var])}.json"
