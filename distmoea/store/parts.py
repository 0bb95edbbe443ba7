"""Finding the runs in a folder's parquet files, at any moment and after any crash.

A part is a group of runs, with a file of one name in each table that they have rows in. Its file in
`runs` is written last and removed first, and lists the others. Parts never change: a new one
replaces them. So a run can be in two for a while, and then counts in the later.
"""

import json
import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, Self, TypeVar

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from distmoea.core.errors import InputError
from distmoea.store.layout import TABLES

PREFIX = "part-"
FILES_KEY = b"distmoea.files"
UNREADABLE = (pa.ArrowException, OSError, ValueError)
_TRIES = 50

Value = TypeVar("Value")


class Seal(NamedTuple):
    """What a file was like when it was written."""

    size: int
    modified: int
    crc: int
    n_columns: int

    @classmethod
    def of(cls, path: Path, n_columns: int) -> Self:
        crc = 0
        with path.open("rb") as file:
            while block := file.read(2**22):
                crc = zlib.crc32(block, crc)
            status = os.fstat(file.fileno())
        return cls(status.st_size, status.st_mtime_ns, crc, n_columns)


@dataclass(frozen=True, eq=False)
class Part:
    """In format 1 it is one run, named by its id, and has no seals."""

    root: Path
    name: str
    rows: pa.Table
    files: dict[str, Seal | None]

    @property
    def age(self) -> str:
        """Sorts from the earliest to the latest."""
        return self.name if self.name.startswith(PREFIX) else ""

    @property
    def ids(self) -> list[str]:
        return self.rows["run_id"].to_pylist()

    def path(self, table: str) -> Path:
        return part_file(self.root, table, self.name)

    def n_columns(self, table: str) -> int:
        """0 if it is not known."""
        seal = self.files.get(table)
        return self.rows.num_columns if table == "runs" else seal.n_columns if seal else 0

    def groups(self, table: str) -> Iterator[pa.Table]:
        """Its rows in pieces, none of which splits a run."""
        if table == "runs":
            yield self.rows
        elif table in self.files:
            with _opened(self.path(table)) as file:
                for number in range(file.num_row_groups):
                    yield file.read_row_group(number, use_threads=False)

    def is_whole(self, thorough: bool) -> bool:
        """Only a `thorough` look notices damage that keeps a file's size."""
        with suppress(*UNREADABLE):
            return all(self._is_whole(table, thorough) for table in self.files)
        return False

    def _is_whole(self, table: str, thorough: bool) -> bool:
        path, seal = self.path(table), self.files[table]
        if seal is None:
            with path.open("rb") as file:
                file.seek(-4, os.SEEK_END)
                return file.read() == b"PAR1" and (not thorough or bool([*self.groups(table)]))
        status = path.stat()
        if thorough and status.st_mtime_ns != seal.modified:
            return Seal.of(path, seal.n_columns)._replace(modified=seal.modified) == seal
        return status.st_size == seal.size


class Catalogue:
    """The parts of a folder as they were last listed. Reading follows a writer's merges."""

    def __init__(self, root: Path, thorough: bool = False) -> None:
        self.root, self._thorough = root, thorough
        self.parts: dict[str, Part] = {}
        self.damaged: set[str] = set()
        self._holders: dict[str, list[Part]] = {}  # of each run, the latest last
        self._index = lru_cache(256)(_index)
        self._group = lru_cache(16)(_group)
        self.refresh()

    def __contains__(self, run_id: str) -> bool:
        return run_id in self._holders

    def __reduce__(self) -> tuple[type, tuple[Path, bool]]:
        return Catalogue, (self.root, self._thorough)

    def home(self, run_id: str) -> Part:
        return self._holders[run_id][-1]

    def outdated(self) -> dict[Part, set[str]]:
        """The runs that each part holds and a later one does too."""
        found: dict[Part, set[str]] = {}
        for run_id, holders in self._holders.items():
            for part in holders[:-1]:
                found.setdefault(part, set()).add(run_id)
        return found

    def refresh(self) -> None:
        """A listing is no snapshot, so it counts only if nothing has gone by the next one."""
        names = self._listing()
        for _ in range(_TRIES):
            for name in sorted(names - self.parts.keys() - self.damaged):
                if part := _open_part(self.root, name, self._thorough):
                    self.add(part)
                else:
                    self.damaged.add(name)
            earlier, names = names, self._listing()
            self.damaged &= names
            if self.parts.keys() - names and earlier <= names:
                for name in self.parts.keys() - earlier - names:
                    self.drop(self.parts[name])
            if earlier <= names and self.parts.keys() <= names:
                return
        raise InputError(f"{self.root} changes too fast to be read; try again")

    def add(self, part: Part) -> None:
        self.parts[part.name] = part
        for run_id in part.ids:
            holders = self._holders.setdefault(run_id, [])
            holders.append(part)
            if len(holders) > 1:
                holders.sort(key=lambda one: one.age)

    def drop(self, part: Part) -> None:
        del self.parts[part.name]
        for run_id in part.ids:
            self._holders[run_id].remove(part)
            if not self._holders[run_id]:
                del self._holders[run_id]

    def table(self, name: str, schema: pa.Schema) -> pa.Table:
        """Every run's rows, once."""

        def read() -> pa.Table:
            outdated, whole, loose = self.outdated(), [schema.empty_table()], []
            for part in self.parts.values():
                loose += [
                    without(conformed(g, schema), outdated.get(part)) for g in part.groups(name)
                ]
                if len(loose) >= 100:  # tiny tables take many times the memory of their data
                    whole.append(pa.concat_tables(loose).combine_chunks())
                    loose.clear()
            return pa.concat_tables(whole + loose)

        return self.following(read)

    def run(self, table: str, run_id: str) -> pa.Table | None:
        """One run's rows, or None if it has none in that table."""

        def read() -> pa.Table | None:
            if run_id not in self or not self.has(table, run_id):
                return None
            number, start, length = self._index(part := self.home(run_id), table)[run_id]
            return self._group(part, table, number).slice(start, length)

        return self.following(read)

    def has(self, table: str, run_id: str) -> bool:
        return run_id in self._index(self.home(run_id), table)

    def following(self, read: Callable[[], Value]) -> Value:
        """`read`, tried again for as long as its failure may come from a merge."""
        while True:
            try:
                return read()
            except InputError:
                raise
            except UNREADABLE as error:
                before = set(self.parts)
                self.refresh()
                if before <= self.parts.keys():
                    raise InputError(
                        f"a file in {self.root} is damaged ({error}); run the job again to remake "
                        "its runs"
                    ) from None

    def _listing(self) -> set[str]:
        with suppress(FileNotFoundError), os.scandir(self.root / "runs") as entries:
            names = (one.name[:-8] for one in entries if one.name.endswith(".parquet"))
            return {name for name in names if name.removeprefix(PREFIX).isalnum()}
        return set()


def part_file(root: Path, table: str, name: str) -> Path:
    return root / table / f"{name}.parquet"


def conformed(rows: pa.Table, schema: pa.Schema) -> pa.Table:
    """With the columns of `schema`; those that came later are null."""
    if rows.schema.equals(schema):
        return rows
    names = set(rows.column_names)
    columns = [rows[f.name] if f.name in names else pa.nulls(len(rows), f.type) for f in schema]
    return pa.table(columns, schema=schema)


def without(rows: pa.Table, ids: set[str] | None) -> pa.Table:
    return rows.filter(pc.invert(pc.is_in(rows["run_id"], pa.array(ids)))) if ids else rows


def _opened(path: Path) -> pq.ParquetFile:
    return pq.ParquetFile(path, page_checksum_verification=True)


def _open_part(root: Path, name: str, thorough: bool) -> Part | None:
    """None if it is damaged, or gone."""
    try:
        with _opened(part_file(root, "runs", name)) as file:
            rows, metadata = file.read(use_threads=False), file.metadata.metadata or {}
        files: dict[str, Seal | None]
        if FILES_KEY in metadata:
            seals = json.loads(metadata[FILES_KEY])
            files = {table: Seal(*seals[table]) for table in TABLES if table in seals}
        else:
            files = dict.fromkeys(_tables_in_format_1(root, name, rows))
        rows["run_id"], rows["status"]
    except PermissionError:
        raise
    except (*UNREADABLE, KeyError, TypeError, IndexError):
        return None
    part = Part(root, name, rows, files)
    return part if part.is_whole(thorough) else None


def _tables_in_format_1(root: Path, name: str, rows: pa.Table) -> list[str]:
    if rows["status"][0].as_py() != "finished":
        return []
    needed = ["history", "fronts"] + ["solutions"] * rows["evaluations"][0].is_valid
    return [one for one in TABLES[:-1] if one in needed or part_file(root, one, name).exists()]


def _index(part: Part, table: str) -> dict[str, tuple[int, int, int]]:
    """Each run's row group, first row and number of rows."""
    if table == "runs":
        return {run_id: (0, row, 1) for row, run_id in enumerate(part.ids)}
    places = {}
    if table in part.files:
        with _opened(part.path(table)) as file:
            for number in range(file.num_row_groups):
                ids = file.read_row_group(number, ["run_id"], use_threads=False)["run_id"]
                runs, start = pc.run_end_encode(ids.combine_chunks()), 0
                for run_id, end in zip(
                    runs.values.to_pylist(), runs.run_ends.to_pylist(), strict=True
                ):
                    places[run_id], start = (number, start, end - start), end
    return places


def _group(part: Part, table: str, number: int) -> pa.Table:
    if table == "runs":
        return part.rows
    with _opened(part.path(table)) as file:
        return file.read_row_group(number, use_threads=False)
