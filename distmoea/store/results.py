"""Reading a results folder. Nothing in it is unpickled or imported."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq

from distmoea.core.errors import InputError, unknown_name
from distmoea.kernels.arrays import Floats
from distmoea.store import layout
from distmoea.store.export import save_solutions


def load(folder: str | os.PathLike[str]) -> "Results":
    """Open the results that `distmoea run` or `run_study` wrote to `folder`."""
    return Results(Path(folder).expanduser())


class Results:
    """The tables of a results folder, as pandas DataFrames that join on `run_id`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._manifest = layout.read_manifest(folder)

    def __repr__(self) -> str:
        return f"<results of {self._manifest.get('name')!r} in {self.folder}>"

    @cached_property
    def runs(self) -> pd.DataFrame:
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
    def history(self) -> pd.DataFrame:
        """About 50 rows a run: indicators and the method's own figures by evaluation count."""
        return self._frame("history")

    @cached_property
    def fronts(self) -> pd.DataFrame:
        """A row a final solution, with its objectives f1, f2, ..."""
        return self._frame("fronts")

    def solutions(self, run_id: str) -> tuple[Floats, Floats]:
        """The final `X` and `F` of one run."""
        finished = self.runs[self.runs.status == "finished"].set_index("run_id")
        if run_id not in finished.index:
            raise InputError(unknown_name("finished run", run_id, finished.index[:2000]))
        run = finished.loc[run_id].to_dict()
        if not layout.run_file(self.folder, "solutions", run_id).exists():
            raise InputError(f"run {run_id} was imported without solutions; see its fronts")
        sparse = read_run(self.folder, "solutions", run_id)
        variables, values = (sparse[name].combine_chunks() for name in ("variables", "values"))
        X = np.zeros((len(sparse), run["n_var"]))
        rows = variables.value_parent_indices().to_numpy()
        X[rows, variables.flatten().to_numpy()] = values.flatten().to_numpy()
        return X, read_front(self.folder, run_id, run["n_obj"])

    def export(self, run_id: str, path: str | os.PathLike[str]) -> None:
        """Save the final solutions of one run to a .csv or .npz file."""
        save_solutions(Path(path), *self.solutions(run_id))

    def query(self, sql: str) -> pd.DataFrame:
        """DuckDB SQL over the tables runs, history, fronts, solutions and snapshots."""
        import duckdb

        with duckdb.connect(config={"autoinstall_known_extensions": False}) as database:
            for table in layout.TABLES:
                schema = layout.schema_of(table, self._manifest)
                database.register(table, ds.dataset(_files(self.folder, table), schema=schema))
            try:
                return database.execute(sql).df()
            except duckdb.Error as error:
                tables = ", ".join(reversed(layout.TABLES))
                raise InputError(f"{error}\nThe tables are {tables}.") from None

    def _frame(self, table: str) -> pd.DataFrame:
        return read_table(self.folder, table, self._manifest).to_pandas()


def read_table(root: Path, table: str, manifest: dict[str, Any]) -> pa.Table:
    schema, files = layout.schema_of(table, manifest), _files(root, table)
    try:
        # A hundred at a time: an open file's metadata is many times the size of its data.
        parts = (
            ds.dataset(files[start : start + 100], schema=schema).to_table().combine_chunks()
            for start in range(0, len(files), 100)
        )
        return pa.concat_tables([schema.empty_table(), *parts])
    except (pa.ArrowInvalid, OSError) as error:
        raise InputError(
            f"a file in {root / table} is damaged; delete its run's file from {root / 'runs'} and "
            f"run the job again to remake it ({error})"
        ) from None


def read_run(root: Path, table: str, run_id: str) -> pa.Table:
    with layout.run_file(root, table, run_id).open("rb") as file:
        return pq.ParquetFile(file).read(use_threads=False)


def read_front(root: Path, run_id: str, n_obj: int) -> Floats:
    front = read_run(root, "fronts", run_id)
    return np.column_stack([front[f"f{m + 1}"].to_numpy() for m in range(n_obj)])


def _files(root: Path, table: str) -> list[str]:
    paths = (layout.run_file(root.absolute(), table, run) for run in layout.stored_ids(root))
    return [str(path) for path in paths if path.exists()]
