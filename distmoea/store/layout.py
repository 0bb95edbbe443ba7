"""The format of a results folder."""

import json
import uuid
from functools import cache
from pathlib import Path
from typing import Any

import pyarrow as pa

from distmoea.core.errors import InputError

FORMAT_VERSION = 2
MANIFEST, SUPERSEDED = "study.json", "superseded"
# In the order in which they are written.
TABLES = ("history", "fronts", "solutions", "snapshots", "runs")
INDICATORS = ("igd", "igd_plus", "gd", "hv", "spacing", "nonzero_ratio")
# Runs that agree in these belong to one row of a results table.
ROW_KEY = ("problem_label", "n_obj", "n_var", "population", "budget")
# A folder holds one run for each value of these.
SLOT = ("label", *ROW_KEY, "seed")


def _fields(kind: pa.DataType, *names: str) -> list[tuple[str, pa.DataType]]:
    return [(name, kind) for name in names]


# The columns that every file has. Methods and problems may add further ones, all of doubles.
SCHEMAS = {
    "runs": pa.schema(
        _fields(pa.string(), "run_id", "label", "algorithm", "problem", "problem_label")
        + _fields(pa.int64(), "n_obj", "n_var", "population", "budget", "seed", "evaluations")
        + _fields(pa.string(), "status", "placement")
        + _fields(pa.float64(), *INDICATORS, "seconds")
        + _fields(pa.int64(), "n_solutions", "gradient_calls", "restarts")
        + _fields(pa.string(), "hv_reference")
        + _fields(pa.bool_(), "overshoot", "ended_in_setup")
        + _fields(pa.string(), "params", "problem_params", "warnings", "error", "versions")
        + _fields(pa.timestamp("ms", "UTC"), "finished_at")
        + _fields(pa.string(), "ended_by", "objectives")
    ),
    "history": pa.schema(
        [("run_id", pa.string()), ("evaluations", pa.int64())]
        + _fields(pa.float64(), "seconds", *INDICATORS)
    ),
    "fronts": pa.schema(
        [("run_id", pa.string()), ("solution", pa.int64()), *_fields(pa.float64(), "f1", "f2")]
    ),
    "snapshots": pa.schema(
        [
            ("run_id", pa.string()),
            ("evaluations", pa.int64()),
            ("objectives", pa.large_list(pa.float64())),
        ]
    ),
    "solutions": pa.schema(
        [
            ("run_id", pa.string()),
            ("solution", pa.int64()),
            ("variables", pa.large_list(pa.int32())),
            ("values", pa.large_list(pa.float64())),
        ]
    ),
}


def schema_of(table: str, manifest: dict[str, Any]) -> pa.Schema:
    return _schema(table, *manifest["extra_columns"].get(table, []))


@cache
def _schema(table: str, *extra: str) -> pa.Schema:
    metadata = {"distmoea.format": str(FORMAT_VERSION)}
    return pa.schema([*SCHEMAS[table], *_fields(pa.float64(), *extra)], metadata=metadata)


def new_manifest() -> dict[str, Any]:
    return {"format": FORMAT_VERSION, "id": uuid.uuid4().hex, "extra_columns": {}}


def read_manifest(root: Path) -> dict[str, Any]:
    try:
        manifest: dict[str, Any] = json.loads((root / MANIFEST).read_text(encoding="utf-8"))
        version = int(manifest["format"])
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(
            f"{root} is not a results folder (it has no {MANIFEST}); give the folder that "
            "`distmoea run` wrote"
        ) from None
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{root / MANIFEST} is damaged ({error}); restore it") from None
    if version > FORMAT_VERSION:
        raise InputError(
            f"{root} has format {version} and this distmoea reads up to {FORMAT_VERSION}; upgrade"
        )
    return manifest
