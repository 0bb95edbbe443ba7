"""The five papers' figures and the attainable limits, matched to stored runs.

`data/published.csv` has a row a legible table cell. `variant` lists the parameters that differ from
the defaults. `status` is ok, impossible (beyond `data/limits.csv`), or constant multiple (another
column times a fixed factor over many rows, which independent runs would not give).
"""

import json
import math
from collections.abc import Mapping
from functools import cache
from importlib import resources
from pathlib import PurePath
from typing import Any

import pandas as pd

from distmoea.algorithms import ALGORITHMS
from distmoea.core.registry import Registry
from distmoea.problems import PROBLEMS
from distmoea.store.layout import ROW_KEY

_MATCH = ["algorithm", "variant", "problem", "dataset", "n_obj", "n_var", "population", "budget"]


@cache
def cells() -> pd.DataFrame:
    return _read("published.csv").fillna({"variant": "", "dataset": ""})


@cache
def _limits() -> dict[Any, dict[Any, Any]]:
    return _read("limits.csv").set_index(["problem", "n_obj", "population"]).to_dict("index")


def limit(indicator: str, problem: str, n_obj: int, population: int) -> float:
    """The best that `population` points can score; NaN where it is not known."""
    column = {"igd": "igd_floor", "hv": "hv_ceiling"}.get(indicator)
    return _limits().get((problem, n_obj, population), {}).get(column, math.nan)


def beside(runs: pd.DataFrame) -> pd.DataFrame:
    """The published cells of the same method, instance and budget as a label and row of `runs`."""
    groups = runs.drop_duplicates(["label", *ROW_KEY]).to_dict("records")
    ours = [
        {key: run[key] for key in ("label", "algorithm", "problem", *ROW_KEY)}
        | {"variant": _variant(run), "dataset": _dataset(run)}
        for run in groups
    ]
    columns = list(dict.fromkeys(["label", *ROW_KEY, *_MATCH]))
    return pd.DataFrame(ours, columns=columns).merge(cells(), on=_MATCH)


def _read(name: str) -> pd.DataFrame:
    with resources.files(__package__).joinpath("data", name).open("rb") as file:
        return pd.read_csv(file)


def _variant(run: Mapping[Any, Any]) -> str:
    changed = _changed(ALGORITHMS, run["algorithm"], run["params"])
    return " ".join(f"{key}={str(v).lower() if v is True else v}" for key, v in changed.items())


def _dataset(run: Mapping[Any, Any]) -> str | None:
    """The name of the data, or None if the problem is not the papers' in some other way."""
    changed = _changed(PROBLEMS, run["problem"], run["problem_params"])
    if changed.keys() - {"n_var", "n_obj", "dataset"}:
        return None
    # The portfolio's cells name no dataset.
    name = changed.get("dataset", "") if run["problem"] == "sparse-nn" else ""
    return PurePath(name).name.partition(".")[0].lower()


def _changed(registry: Registry[Any], name: str, stored: str) -> dict[str, Any]:
    fields = registry[name].Parameters.model_fields if name in registry else {}
    params = json.loads(stored)
    return {k: v for k, v in params.items() if k not in fields or v != fields[k].default}
