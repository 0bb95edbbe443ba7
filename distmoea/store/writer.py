"""Writing a results folder. Only the driver does."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from distmoea.core.errors import InputError
from distmoea.store import layout
from distmoea.store.results import read_table
from distmoea.study.spec import RunRecord, RunSpec, Study

_SUPERSEDED, _LOCK = "superseded", ".driver.lock"


@contextmanager
def open_for_writing(root: Path) -> Iterator["ResultsWriter"]:
    with ExitStack() as stack:
        try:
            is_new = not root.exists()
            root.mkdir(parents=True, exist_ok=True)
            alone = stack.enter_context(layout.locked(root / _LOCK))
        except OSError as error:
            raise InputError(
                f"cannot write to {root}: {error.strerror}; choose another folder with --out"
            ) from None
        if not alone:
            raise InputError(
                f"another distmoea run is writing to {root}; wait for it or choose another --out"
            )
        try:
            yield ResultsWriter(root)
        finally:
            if is_new and not (root / layout.MANIFEST).exists():  # the study was refused
                with suppress(OSError):
                    (root / _LOCK).unlink()
                    root.rmdir()


class ResultsWriter:
    def __init__(self, root: Path) -> None:
        self.root = root
        exists = (root / layout.MANIFEST).exists()
        self.manifest = layout.read_manifest(root) if exists else layout.new_manifest()

    def pending(self, study: Study) -> list[RunSpec]:
        """The runs that are still to be made."""
        finished = {
            row["run_id"]
            for root in (self.root, self.root / _SUPERSEDED)
            for row in read_table(root, "runs", self.manifest).to_pylist()
            if row["status"] == "finished"
        }
        return [run for run in study.runs if run.run_id not in finished]

    def adopt(self, study: Study) -> None:
        """Line the folder up with `study`.

        Finished runs take the job's current labels. A run whose label and problem now mean
        something else moves to `superseded/`, and comes back if the job is changed back.
        """
        for table in layout.TABLES:
            (self.root / table).mkdir(exist_ok=True)
        described = {run.run_id: run.describe() for run in study.runs}
        self.manifest["name"] = study.name
        self._plan(list(described.values()))
        for run_id in described.keys() & layout.stored_ids(self.root / _SUPERSEDED):
            self._restore(run_id)
        slots = {tuple(row[key] for key in layout.SLOT) for row in described.values()}
        for row in read_table(self.root, "runs", self.manifest).to_pylist():
            run_id, wanted = row["run_id"], described.get(row["run_id"])
            if wanted is None and tuple(row[key] for key in layout.SLOT) in slots:
                self._set_aside(run_id)
            elif wanted and row["status"] == "finished" and row | wanted != row:
                self.write_row(row | wanted)

    def add_label(self, label: str) -> None:
        """It goes first, so that others are still tested against the job's last label."""
        self.manifest["labels"] = list(dict.fromkeys([label, *self.manifest["labels"]]))
        self._write_manifest()

    def update_manifest(self, **entries: Any) -> None:
        self._write_manifest(entries)
        self.manifest |= entries

    def remove(self, run_id: str) -> None:
        for table in reversed(layout.TABLES):
            layout.run_file(self.root, table, run_id).unlink(missing_ok=True)

    def write(self, described: dict[str, Any], record: RunRecord) -> None:
        run_id = described["run_id"]
        if record.F is not None:
            numbers = {"solution": np.arange(len(record.F))}
            objectives = {f"f{m + 1}": column for m, column in enumerate(record.F.T)}
            self._write("history", run_id, record.history)
            self._write("fronts", run_id, numbers | objectives | record.annotations)
        if record.solutions is not None:
            offsets, variables, values = record.solutions
            nonzeros = {
                "solution": np.arange(offsets.size - 1),
                "variables": pa.LargeListArray.from_arrays(offsets, variables),
                "values": pa.LargeListArray.from_arrays(offsets, values),
            }
            self._write("solutions", run_id, nonzeros)
        if record.snapshots:
            flat = [F.ravel() for F in record.snapshots]
            columns = {"evaluations": record.history["evaluations"], "objectives": flat}
            self._write("snapshots", run_id, columns)
        self.write_row(described | record.summary | {"finished_at": datetime.now(UTC)})

    def write_row(self, row: Mapping[str, Any]) -> None:
        self._write("runs", row["run_id"], {key: [value] for key, value in row.items()})

    def replace_column(self, table: str, run_id: str, name: str, values: Any) -> None:
        self._rewrite(table, layout.run_file(self.root, table, run_id), {name: values})

    def _plan(self, rows: list[dict[str, Any]]) -> None:
        """Note the order of labels, and how many runs each cell of the tables should have."""
        for key in ("label", "problem_label"):
            names = dict.fromkeys(row[key] for row in rows)
            earlier = [name for name in self.manifest.get(f"{key}s", []) if name not in names]
            self.manifest[f"{key}s"] = [*earlier, *names]
        counts = Counter(tuple(row[key] for key in layout.SLOT[:-1]) for row in rows)
        self.manifest["planned"] = [[*cell, count] for cell, count in counts.items()]
        self.manifest["seeds"] = list(dict.fromkeys(row["seed"] for row in rows))
        self._write_manifest()

    def _write(self, table: str, run_id: str, columns: Mapping[str, Any]) -> None:
        schema = layout.schema_of(table, self.manifest)
        if new := [name for name in columns if name not in schema.names]:
            schema = self._widen(table, new)
        length = len(next(iter(columns.values())))
        columns = {"run_id": [run_id] * length, **columns}
        arrays = [
            # NaN is stored as null, which SQL's aggregates skip.
            pa.array(columns[field.name], field.type, from_pandas=True)
            if field.name in columns
            else pa.nulls(length, field.type)
            for field in schema
        ]
        path = layout.run_file(self.root, table, run_id)
        with layout.atomically(path) as temporary, temporary.open("wb") as file:
            pq.write_table(pa.table(arrays, schema=schema), file, use_dictionary=False)

    def _widen(self, table: str, new: list[str]) -> pa.Schema:
        """Add columns to every file of a table: pandas and DuckDB go by the first file's."""
        extra = self.manifest["extra_columns"].setdefault(table, [])
        extra.extend(new)
        try:
            for path in (self.root / table).glob("[!.]*.parquet"):
                self._rewrite(table, path)
            self._write_manifest()
        except OSError:  # so that a second try widens the rest
            del extra[-len(new) :]
            raise
        return layout.schema_of(table, self.manifest)

    def _rewrite(self, table: str, path: Path, changes: Mapping[str, Any] | None = None) -> None:
        with path.open("rb") as file:
            stored = pq.read_table(file)
        columns = dict(zip(stored.column_names, stored.columns, strict=True))
        self._write(table, path.stem, {**columns, **(changes or {})})

    def _set_aside(self, run_id: str) -> None:
        for table in reversed(layout.TABLES):
            if (path := layout.run_file(self.root, table, run_id)).exists():
                target = layout.run_file(self.root / _SUPERSEDED, table, run_id)
                target.parent.mkdir(parents=True, exist_ok=True)
                path.replace(target)

    def _restore(self, run_id: str) -> None:
        for table in layout.TABLES:
            if (path := layout.run_file(self.root / _SUPERSEDED, table, run_id)).exists():
                self._rewrite(table, path)
                path.unlink()

    def _write_manifest(self, changes: Mapping[str, Any] | None = None) -> None:
        text = json.dumps({**self.manifest, **(changes or {})}, indent=2)
        with layout.atomically(self.root / layout.MANIFEST) as temporary:
            temporary.write_text(text, encoding="utf-8")
