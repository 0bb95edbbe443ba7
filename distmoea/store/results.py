"""Reading a results folder. Nothing in it is unpickled or imported."""

import json
import os
import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from distmoea.core.errors import InputError, RunWarning, unknown_name
from distmoea.core.objectives import Objectives
from distmoea.core.sparse import SparseRows, dense
from distmoea.kernels.arrays import Floats
from distmoea.store import layout, variable_names
from distmoea.store.export import save_solutions
from distmoea.store.parts import Catalogue

if TYPE_CHECKING:
    import pandas as pd


def load(folder: str | os.PathLike[str]) -> "Results":
    """Open the results that `distmoea run` or `run_study` wrote to `folder`."""
    return Results(Path(folder).expanduser())


class Results:
    """The tables of a results folder, as pandas DataFrames that join on `run_id`."""

    def __init__(self, folder: Path, *, _thorough: bool = False) -> None:
        self.folder, self._thorough = folder, _thorough
        self._manifest = layout.read_manifest(folder)

    def __repr__(self) -> str:
        return f"<results of {self._manifest.get('name')!r} in {self.folder}>"

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """A row a run, in the job's order."""
        ranks = {
            key: {name: rank for rank, name in enumerate(self._manifest.get(f"{key}s", []))}
            for key in ("label", "problem_label")
        }
        return self._frame("runs").sort_values(
            [*layout.ROW_KEY, "label", "seed"],
            key=lambda column: (
                column.map(ranks[str(column.name)]) if column.name in ranks else column
            ),
            ignore_index=True,
        )

    @cached_property
    def history(self) -> "pd.DataFrame":
        """About 50 rows a run: indicators and the method's own figures by evaluation count."""
        return self._frame("history")

    @cached_property
    def fronts(self) -> "pd.DataFrame":
        """A row a final solution, with its objectives f1, f2, ..."""
        return self._frame("fronts")

    def solutions(self, run_id: str, *, sparse: bool = False) -> tuple[Any, Floats]:
        """The final `X` and `F` of one run. With `sparse`, `X` is a `scipy.sparse.csr_array`."""
        X, F = self._solutions(run_id)
        return X.to_scipy() if sparse else dense(X), F

    def _solutions(self, run_id: str) -> tuple[SparseRows, Floats]:
        finished = self.runs[self.runs.status == "finished"].set_index("run_id")
        if run_id not in finished.index:
            raise InputError(unknown_name("finished run", run_id, finished.index[:2000]))
        run = finished.loc[run_id].to_dict()
        F = read_front(self._parts, run_id, run["n_obj"])
        if (stored := self._parts.run("solutions", run_id)) is None:
            if len(F):
                raise InputError(f"run {run_id} was imported without solutions; see its fronts")
            return SparseRows.of(np.empty((0, run["n_var"]))), F
        variables, values = (stored[name].combine_chunks() for name in ("variables", "values"))
        starts = np.append(0, variables.value_lengths().to_numpy().cumsum())
        columns = variables.flatten().to_numpy().astype(np.int64)
        return SparseRows(starts, columns, values.flatten().to_numpy(), int(run["n_var"])), F

    def export(self, run_id: str, path: str | os.PathLike[str]) -> None:
        """Save the final solutions of one run to a .csv or .npz file."""
        X, F = self._solutions(run_id)
        run = self.runs[self.runs.run_id == run_id].iloc[0].to_dict()
        names = objectives_of(run).names if ":" in run["problem"] else None
        save_solutions(Path(path), X, F, names, variable_names.read(self.folder, run))

    def query(self, sql: str) -> "pd.DataFrame":
        """DuckDB SQL over the tables runs, history, fronts, solutions and snapshots."""
        from distmoea.store.sql import query

        return query(self._parts, self._current_manifest(), sql)

    @cached_property
    def _parts(self) -> Catalogue:
        parts = Catalogue(self.folder, self._thorough)
        if parts.damaged:
            warnings.warn(
                f"{len(parts.damaged)} sets of files in {self.folder} are damaged or incomplete, "
                f"such as */{min(parts.damaged)}.parquet; their runs count as missing until the "
                "job is run again",
                RunWarning,
                stacklevel=2,
            )
        return parts

    def _current_manifest(self) -> dict[str, Any]:
        """A study at work may have added columns."""
        return layout.read_manifest(self.folder)

    def _frame(self, table: str) -> "pd.DataFrame":
        parts = self._parts
        return parts.table(table, layout.schema_of(table, self._current_manifest())).to_pandas()


def records(
    parts: Catalogue, manifest: dict[str, Any], columns: Sequence[str]
) -> list[dict[str, Any]]:
    """Some columns of the `runs` table."""
    return parts.table("runs", layout.schema_of("runs", manifest)).select(columns).to_pylist()


def objectives_of(run: Mapping[Any, Any]) -> Objectives:
    """Those of a row of `runs`."""
    described = json.loads(run["objectives"]) if isinstance(run["objectives"], str) else {}
    return Objectives.checked(run["n_obj"], **described)


def read_front(parts: Catalogue, run_id: str, n_obj: int) -> Floats:
    if (front := parts.run("fronts", run_id)) is None:
        return np.empty((0, n_obj))
    return np.column_stack([front[f"f{m + 1}"].to_numpy() for m in range(n_obj)])
