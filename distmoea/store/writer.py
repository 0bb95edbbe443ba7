"""Writing a results folder. Only the driver does."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from distmoea.core.errors import InputError
from distmoea.store import disk, layout, true_fronts, variable_names
from distmoea.store.results import records
from distmoea.store.shelf import Edit, Shelf
from distmoea.study.spec import RunRecord, RunSpec, Study

_LOCK = ".driver.lock"

# For each run, the new values of some columns.
Changes = Mapping[str, Mapping[str, Any]]


@contextmanager
def open_for_writing(root: Path) -> Iterator["ResultsWriter"]:
    """The folder is brought to today's format first, and its small files are merged at the end."""
    with ExitStack() as stack:
        try:
            is_new = not root.exists()
            root.mkdir(parents=True, exist_ok=True)
            alone = stack.enter_context(disk.locked(root / _LOCK))
        except OSError as error:
            raise InputError(
                f"cannot write to {root}: {error.strerror}; choose another folder with --out"
            ) from None
        if not alone:
            raise InputError(
                f"another distmoea run is writing to {root}; wait for it or choose another --out"
            )
        try:
            yield (writer := ResultsWriter(root))
            writer.merge(to_the_last=True)
        except (KeyboardInterrupt, SystemExit):
            with suppress(OSError):
                ResultsWriter(root)  # which finishes a merge that was broken off
            raise
        finally:
            if is_new and not (root / layout.MANIFEST).exists():  # the study was refused
                with suppress(OSError):
                    (root / _LOCK).unlink()
                    root.rmdir()


class ResultsWriter:
    def __init__(self, root: Path) -> None:
        self.root, self.notes = root, list[str]()
        exists = (root / layout.MANIFEST).exists()
        self.manifest = layout.read_manifest(root) if exists else layout.new_manifest()
        self.runs = Shelf(root, self._schema)
        self._superseded = Shelf(root / layout.SUPERSEDED, self._schema)
        if not (exists or self.runs.parts):
            return
        self._add_columns(self.runs.columns())
        if n_damaged := len(self.runs.damaged):
            self.notes.append(
                f"warning: {n_damaged} damaged or incomplete set{'s' * (n_damaged > 1)} of files "
                f"moved to {root / 'damaged'}; their runs count as missing"
            )
        if self.manifest["format"] < layout.FORMAT_VERSION:
            self.update_manifest(format=layout.FORMAT_VERSION)
        for shelf in (self.runs, self._superseded):
            shelf.recover(root / "damaged")
            if not all(part.age for part in shelf.parts.values()):
                shelf.merge(to_the_last=True)

    def rows(self, *columns: str) -> list[dict[str, Any]]:
        return records(self.runs, self.manifest, columns)

    def pending(self, study: Study) -> list[RunSpec]:
        """The runs that are still to be made."""
        statuses = {
            row["run_id"]: row["status"]
            for shelf in (self._superseded, self.runs)
            for row in records(shelf, self.manifest, ("run_id", "status"))
        }
        return [run for run in study.runs if statuses.get(run.run_id) != "finished"]

    def adopt(self, study: Study) -> list[RunSpec]:
        """Line the folder up with `study`, and return the runs that are still to be made.

        Finished runs take the job's current labels. A run whose label and problem now mean
        something else moves to `superseded/`, and comes back if the job is changed back.
        """
        for table in layout.TABLES:
            (self.root / table).mkdir(exist_ok=True)
        described = {run.run_id: run.describe() for run in study.runs}
        self.manifest["name"] = study.name
        self._plan(list(described.values()))
        back = [one for one in described if one in self._superseded and one not in self.runs]
        self._superseded.move(back, self.runs)
        slots = {tuple(row[key] for key in layout.SLOT) for row in described.values()}
        displaced, renamed = [], {}
        for row in self.rows(*study.runs[0].describe()):
            wanted = described.get(row["run_id"])
            if wanted is None and tuple(row[key] for key in layout.SLOT) in slots:
                displaced.append(row["run_id"])
            elif wanted and wanted != row:
                renamed[row["run_id"]] = wanted
        self.set_aside(displaced)
        self.change(renamed)
        pending = self.pending(study)
        for instance in dict.fromkeys(run.instance for run in pending):
            true_fronts.save(self.root, instance)
        for instance in dict.fromkeys(run.instance for run in study.runs):
            variable_names.save(self.root, instance)
        return pending

    def add_labels(self, label: str, problem: str) -> None:
        """A new label goes first, so that others are still tested against the job's last."""
        labels, problems = (self.manifest.get(key, []) for key in ("labels", "problem_labels"))
        if label not in labels or problem not in problems:
            self.update_manifest(
                name=self.manifest.get("name", self.root.resolve().name),
                labels=labels if label in labels else [label, *labels],
                problem_labels=list(dict.fromkeys([*problems, problem])),
            )

    def update_manifest(self, **entries: Any) -> None:
        with disk.atomically(self.root / layout.MANIFEST) as temporary:
            temporary.write_text(json.dumps(self.manifest | entries, indent=2), encoding="utf-8")
        self.manifest |= entries

    def set_aside(self, ids: Iterable[str]) -> None:
        self.runs.move(ids, self._superseded)

    def write(self, described: dict[str, Any], record: RunRecord) -> None:
        tables = _columns(described, record)
        is_wider = self._add_columns(tables)
        self.runs.put(
            {
                table: [_table(self._schema(table), described["run_id"], columns)]
                for table, columns in tables.items()
            }
        )
        if is_wider:
            self.runs.widen()
        self.merge(to_the_last=False)

    def change(self, rows: Changes, histories: Changes | None = None) -> None:
        """Overwrite values in the rows of runs, and with them whole columns of their histories."""
        for part, ids in self.runs.by_part(rows).items():
            cells = {one: {key: [value] for key, value in rows[one].items()} for one in ids}
            edits: dict[str, Edit] = {"runs": partial(_changed, cells)}
            if histories:
                edits["history"] = partial(_changed, histories)
            self.runs.rewrite(part, edits)

    def merge(self, to_the_last: bool) -> None:
        for shelf in (self.runs, self._superseded):
            with suppress(OSError):  # on a full disk the small files will do
                shelf.merge(to_the_last)

    def _add_columns(self, tables: Mapping[str, Iterable[str]]) -> bool:
        """Whether any of them were new."""
        extra = self.manifest["extra_columns"]
        new = {
            table: [*extra.get(table, []), *names]
            for table, columns in tables.items()
            if (names := [name for name in columns if name not in self._schema(table).names])
        }
        if new:
            self.update_manifest(extra_columns=extra | new)
        return bool(new)

    def _schema(self, table: str) -> pa.Schema:
        return layout.schema_of(table, self.manifest)

    def _plan(self, rows: list[dict[str, Any]]) -> None:
        """Note the order of labels, and how many runs each cell of the tables should have."""
        for key in ("label", "problem_label"):
            names = dict.fromkeys(row[key] for row in rows)
            earlier = [name for name in self.manifest.get(f"{key}s", []) if name not in names]
            self.manifest[f"{key}s"] = [*earlier, *names]
        counts = Counter(tuple(row[key] for key in layout.SLOT[:-1]) for row in rows)
        self.update_manifest(
            planned=[[*cell, count] for cell, count in counts.items()],
            seeds=list(dict.fromkeys(row["seed"] for row in rows)),
        )


def _columns(described: dict[str, Any], record: RunRecord) -> dict[str, Mapping[str, Any]]:
    """What a run adds to each table."""
    tables: dict[str, Mapping[str, Any]] = {}
    if record.F is not None:
        objectives = {f"f{m + 1}": column for m, column in enumerate(record.F.T)}
        tables["history"] = record.history
        tables["fronts"] = {"solution": np.arange(len(record.F))} | objectives | record.annotations
    if record.solutions is not None:
        offsets, variables, values = record.solutions
        tables["solutions"] = {
            "solution": np.arange(offsets.size - 1),
            "variables": pa.LargeListArray.from_arrays(offsets, variables),
            "values": pa.LargeListArray.from_arrays(offsets, values),
        }
    if record.snapshots:
        flat = [F.ravel() for F in record.snapshots]
        tables["snapshots"] = {"evaluations": record.history["evaluations"], "objectives": flat}
    row = described | record.summary | {"finished_at": datetime.now(UTC)}
    return tables | {"runs": {key: [value] for key, value in row.items()}}


def _table(schema: pa.Schema, run_id: str, columns: Mapping[str, Any]) -> pa.Table:
    length = len(next(iter(columns.values())))
    columns = {"run_id": [run_id] * length, **columns}
    arrays = [
        _array(columns[field.name], field)
        if field.name in columns
        else pa.nulls(length, field.type)
        for field in schema
    ]
    return pa.table(arrays, schema=schema)


def _array(values: Any, field: pa.Field) -> pa.Array:
    """NaN is stored as null, which SQL's aggregates skip."""
    return pa.array(values, field.type, from_pandas=True)


def _changed(changes: Changes, rows: pa.Table) -> pa.Table:
    starts: dict[str, int] = {}
    for row, run_id in enumerate(rows["run_id"].to_pylist()):
        starts.setdefault(run_id, row)
    changes = {run_id: changes[run_id] for run_id in starts if run_id in changes}
    for name in {name for columns in changes.values() for name in columns}:
        values, field = rows[name].to_pylist(), rows.field(name)
        for run_id, columns in changes.items():
            new = columns.get(name, [])
            values[starts[run_id] : starts[run_id] + len(new)] = new
        rows = rows.set_column(rows.column_names.index(name), field, _array(values, field))
    return rows
