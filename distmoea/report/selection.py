"""Picking runs out of a study."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from distmoea.core.errors import InputError, plain_name, unknown_name


def select(runs: pd.DataFrame, wanted: Mapping[str, Any], must_agree: list[str]) -> pd.DataFrame:
    """The runs with the `wanted` values, which have to agree in the columns `must_agree`."""
    for key, value in wanted.items():
        if value is None:
            continue
        columns = ["problem_label", "problem"] if key == "problem" else [key]
        matches = (runs[_matches(runs[column], value)] for column in columns)
        found = next((match for match in matches if len(match)), None)
        if found is None:
            raise InputError(unknown_name(key, value, map(str, runs[columns[0]].unique()[:200])))
        runs = found
    groups = runs[must_agree].drop_duplicates()
    if len(groups) != 1:
        differing = groups.loc[:, groups.nunique() > 1].head(20).to_string(index=False)
        raise InputError(f"say which of these you mean:\n{differing}" if len(groups) else "no runs")
    return runs


def _matches(column: pd.Series, value: Any) -> pd.Series:
    exact = column == value
    if exact.any() or not isinstance(value, str):
        return exact
    return column.map(plain_name) == plain_name(value)


def median_run(runs: pd.DataFrame) -> dict[Any, Any]:
    """By IGD or, without it, by HV; the worse of the middle two."""
    ordered = runs.sort_values(["igd", "hv"], ascending=[True, False])
    return ordered.iloc[len(runs) // 2].to_dict()
