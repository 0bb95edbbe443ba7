"""Writing, merging and replacing parts, so that a crash at any step loses and doubles nothing."""

import json
import os
import re
import secrets
import shutil
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from distmoea.store import disk, layout
from distmoea.store.parts import (
    FILES_KEY,
    PREFIX,
    Catalogue,
    Part,
    Seal,
    conformed,
    part_file,
    without,
)

# A part is full with either. They bound what one damaged file costs, and how long a merge takes.
FULL_RUNS, _FULL_BYTES = 500, 2**28
# Reading one run reads its whole row group.
_GROUP_BYTES = 2**21
_OURS = re.compile(rf"{PREFIX}\w+|[0-9a-f]{{16}}")

Edit = Callable[[pa.Table], pa.Table]
# A table's rows in pieces, or a part whose file will do as it is.
Content = Iterable[pa.Table] | Part


class Shelf(Catalogue):
    """A catalogue whose parts this process alone may change."""

    def __init__(self, root: Path, schema_of: Callable[[str], pa.Schema]) -> None:
        super().__init__(root, thorough=True)
        self._schema_of = schema_of
        self._stamp = max((int(p.age[5:21]) for p in self.parts.values() if p.age), default=0)

    def put(self, contents: Mapping[str, Content]) -> None:
        """Add a part. Its runs leave the parts that held them."""
        ids = (part := self._write(contents)).ids
        for holder in {one for run_id in ids for one in self._holders[run_id]} - {part}:
            self.rewrite(holder, leaving=set(ids))

    def rewrite(
        self, part: Part, edits: Mapping[str, Edit] | None = None, leaving: set[str] | None = None
    ) -> None:
        """Replace a part by one with today's columns, with `edits`, and without some runs."""
        edits, leaving = edits or {}, (leaving or set()).intersection(part.ids)
        contents: dict[str, Content] = {}
        for table in (*part.files, "runs") if len(leaving) < len(part.rows) else ():
            shrinks = leaving and not leaving.isdisjoint(self._index(part, table))
            if table == "runs" or table in edits or shrinks or self._is_narrow(part, table):
                contents[table] = self._pieces([part], table, leaving, edits.get(table))
            else:
                contents[table] = part
        if contents:
            self._write(contents)
        self._delete(part)

    def move(self, ids: Iterable[str], target: "Shelf") -> None:
        for part, leaving in self.by_part(ids).items():
            staying = set(part.ids) - leaving
            target.put({table: self._pieces([part], table, staying) for table in layout.TABLES})
            self.rewrite(part, leaving=leaving)

    def by_part(self, ids: Iterable[str]) -> dict[Part, set[str]]:
        found: dict[Part, set[str]] = {}
        for run_id in ids:
            found.setdefault(self.home(run_id), set()).add(run_id)
        return found

    def merge(self, to_the_last: bool) -> None:
        """Join small parts into full ones, and `to_the_last` also those that are left over."""
        batch: list[Part] = []
        n_runs = n_bytes = 0
        small = [part for part in self.parts.values() if not _is_full(len(part.rows), _bytes(part))]
        for part in small:
            batch.append(part)
            n_runs, n_bytes = n_runs + len(part.rows), n_bytes + _bytes(part)
            if _is_full(n_runs, n_bytes):
                self._join(batch)
                batch, n_runs, n_bytes = [], 0, 0
        if to_the_last and (len(batch) > 1 or not all(part.age for part in batch)):
            self._join(batch)
        if to_the_last:
            self.widen()

    def columns(self) -> dict[str, list[str]]:
        """Those of each table's widest file. A manifest that was copied earlier may lack some."""
        found = {}
        for table in layout.TABLES:
            parts = [p for p in self.parts.values() if table == "runs" or table in p.files]
            if widest := max(parts, key=lambda part: part.n_columns(table), default=None):
                found[table] = pq.read_schema(widest.path(table)).names
        return found

    def widen(self) -> None:
        """Give every file today's columns: pandas and DuckDB go by the first file's."""
        for part in [part for part in self.parts.values() if part.age]:
            if any(self._is_narrow(part, table) for table in (*part.files, "runs")):
                self.rewrite(part)

    def recover(self, damaged_to: Path) -> None:
        """Finish what a crash has left half done, and put damaged parts out of the way."""
        for name in sorted(self.damaged):
            for table in reversed(layout.TABLES):
                if (path := part_file(self.root, table, name)).exists():
                    (damaged_to / table).mkdir(parents=True, exist_ok=True)
                    disk.move(path, damaged_to / table / path.name)
        for part, ids in self.outdated().items():
            self.rewrite(part, leaving=ids)
        for table in layout.TABLES:
            for path in (self.root / table).glob("*"):
                is_orphan = _OURS.fullmatch(path.stem) and path.stem not in self.parts
                if (is_orphan and path.suffix == ".parquet") or path.match(".*.parquet.*.tmp"):
                    disk.remove(path)
        for part in self.parts.values():
            for table, seal in part.files.items():
                # A copy has passed its check, and need not be read again next time.
                with suppress(OSError):
                    if seal and part.path(table).stat().st_mtime_ns != seal.modified:
                        os.utime(part.path(table), ns=(seal.modified, seal.modified))
        self.widen()

    def _join(self, parts: list[Part]) -> None:
        self._write({table: self._pieces(parts, table) for table in layout.TABLES})
        for part in parts:
            self._delete(part)

    def _is_narrow(self, part: Part, table: str) -> bool:
        return part.n_columns(table) != len(self._schema_of(table))

    def _pieces(
        self,
        parts: Sequence[Part],
        table: str,
        leaving: set[str] | None = None,
        edit: Edit | None = None,
    ) -> Iterator[pa.Table]:
        schema = self._schema_of(table)
        for part in parts:
            for group in part.groups(table):
                rows = without(conformed(group, schema), leaving)
                yield edit(rows) if edit else rows

    def _write(self, contents: Mapping[str, Content]) -> Part:
        self._stamp = max(self._stamp + 1, time.time_ns() // 1000)
        name = f"{PREFIX}{self._stamp:016d}{secrets.token_hex(2)}"
        path_of, seals = partial(part_file, self.root, name=name), {}
        try:
            for table, content in contents.items():
                (self.root / table).mkdir(parents=True, exist_ok=True)
                if isinstance(content, Part):
                    seals[table] = _share(content, table, path_of(table))
                elif table == "runs":
                    rows = pa.concat_tables(content).combine_chunks()
                elif seal := _write_file(path_of(table), self._schema_of(table), content):
                    seals[table] = seal
            metadata = self._schema_of("runs").metadata | {FILES_KEY: json.dumps(seals)}
            _write_file(path_of("runs"), rows.schema.with_metadata(metadata), [rows])
        except BaseException:
            _unlink(self.root, name)
            raise
        self.add(part := Part(self.root, name, rows, seals))
        return part

    def _delete(self, part: Part) -> None:
        _unlink(self.root, part.name)
        self.drop(part)


def _unlink(root: Path, name: str) -> None:
    for table in reversed(layout.TABLES):
        disk.remove(part_file(root, table, name))


def _bytes(part: Part) -> int:
    files = part.files.items()
    return sum(seal.size if seal else part.path(table).stat().st_size for table, seal in files)


def _is_full(n_runs: int, n_bytes: int) -> bool:
    return n_runs >= FULL_RUNS or n_bytes >= _FULL_BYTES


def _share(part: Part, table: str, path: Path) -> Seal | None:
    """Give a file a second name, or where that cannot be done, a copy."""
    try:
        os.link(part.path(table), path)
    except OSError:
        with disk.atomically(path) as temporary:
            shutil.copy2(part.path(table), temporary)
    disk.sync_folder(path.parent)
    return part.files[table]


def _write_file(path: Path, schema: pa.Schema, pieces: Iterable[pa.Table]) -> Seal | None:
    """None, and no file, if there are no rows."""
    groups = _regrouped(pieces)
    if (group := next(groups, None)) is None:
        return None
    texts = [field.name for field in schema if field.type == pa.string()]
    with (
        disk.atomically(path) as temporary,
        temporary.open("wb") as file,
        pq.ParquetWriter(file, schema, use_dictionary=texts, write_page_checksum=True) as writer,
    ):
        while group is not None:
            writer.write_table(group, row_group_size=len(group))
            group = next(groups, None)
    return Seal.of(path, len(schema))


def _regrouped(pieces: Iterable[pa.Table]) -> Iterator[pa.Table]:
    group, n_bytes = [], 0
    for piece in filter(len, pieces):
        group.append(piece)
        if (n_bytes := n_bytes + piece.get_total_buffer_size()) >= _GROUP_BYTES:
            yield pa.concat_tables(group).combine_chunks()
            group, n_bytes = [], 0
    if group:
        yield pa.concat_tables(group).combine_chunks()
