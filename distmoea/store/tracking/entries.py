"""A stored run as MLflow's name, tags, parameters and metrics."""

import json
import math
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from distmoea.store import layout
from distmoea.store.parts import Catalogue

if TYPE_CHECKING:
    from mlflow.entities import Metric, Param

Row = Mapping[str, Any]

# Every logged value costs a database row, so curves are thinned; parquet has them whole.
_CURVE_POINTS = 26
_FINAL_ONLY = ("igd_plus", "gd", "spacing", "seconds", "evaluations")
_PARAMS = ("label", "algorithm", "problem", *layout.ROW_KEY, "seed", "overshoot")
_NAME = "distmoea.name"
# Of MLflow's columns. PostgreSQL refuses what is longer.
_NAME_WIDTH, _KEY_WIDTH, _VALUE_WIDTH = 250, 250, 5000


def name(row: Row) -> str:
    size = f" D={row['n_var']} seed {row['seed']}"
    return f"{row['label']} {row['problem_label']}"[: _NAME_WIDTH - len(size)] + size


def name_given(data: Any) -> str | None:
    """The name that we last gave an MLflow run; its user may have given it another."""
    is_whole = data.params.keys() >= {"label", "problem_label", "n_var", "seed"}
    return data.tags.get(_NAME) or (name(data.params) if is_whole else None)


def ended(row: Row) -> int:
    return int(row["finished_at"].timestamp() * 1000)


def began(row: Row) -> int:
    return ended(row) - int((row["seconds"] or 0) * 1000)


def tags(row: Row) -> dict[str, str]:
    versions = json.loads(row["versions"] or "{}")
    found = {f"version.{library}": version for library, version in versions.items()} | {
        "label": row["label"],
        "problem": f"{row['problem_label']} M={row['n_obj']} D={row['n_var']}",
        _NAME: name(row),
        "distmoea.ended_by": row["ended_by"],
        "distmoea.warnings": row["warnings"],
        "mlflow.source.name": "distmoea",
    }
    return {key: value[:_VALUE_WIDTH] for key, value in found.items() if value}


def params(row: Row) -> list["Param"]:
    from mlflow.entities import Param

    found = {key: row[key] for key in _PARAMS}
    for owner, column in (("algorithm", "params"), ("problem", "problem_params")):
        for key, value in json.loads(row[column] or "{}").items():
            if key not in ("n_var", "n_obj"):
                found[_key(f"{owner}.{key}")] = value
    return [Param(key, str(value)[:_VALUE_WIDTH]) for key, value in found.items()]


def metrics(runs: Catalogue, row: Row, start: int) -> list["Metric"]:
    """With the evaluations as their steps, and their times from `start`."""
    from mlflow.entities import Metric

    stored = runs.run("history", row["run_id"])
    history = [] if stored is None else stored.drop_columns("run_id").to_pylist()
    stride = math.ceil(len(history) / _CURVE_POINTS) or 1
    return [
        Metric(_key(key), float(value), start + int((at["seconds"] or 0) * 1000), at["evaluations"])
        for at in [*history[:-1:stride], *history[-1:]]
        for key, value in at.items()
        if value is not None and (at is history[-1] or key not in _FINAL_ONLY)
    ]


def _key(text: str) -> str:
    return re.sub(r"[^\w\-. ]", "_", text)[:_KEY_WIDTH]
