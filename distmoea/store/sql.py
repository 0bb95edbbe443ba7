"""SQL over a results folder."""

import glob
import re
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from distmoea.core.errors import InputError
from distmoea.store import layout
from distmoea.store.parts import Catalogue


def query(catalogue: Catalogue, manifest: dict[str, Any], sql: str) -> pd.DataFrame:
    named = [table for table in layout.TABLES if re.search(rf"\b{table}\b", sql, re.IGNORECASE)]

    def attempt() -> pd.DataFrame:
        with duckdb.connect(config={"autoinstall_known_extensions": False}) as database:
            try:
                for table in layout.TABLES:
                    schema = layout.schema_of(table, manifest)
                    if table in named:
                        _offer(database, catalogue, table, schema)
                    else:  # for SHOW TABLES and its like
                        database.register(table, schema.empty_table())
                return database.execute(sql).df()
            except duckdb.Error as error:
                if re.search(r"part-\w+\.parquet", str(error)):
                    raise OSError(str(error)) from None
                tables = ", ".join(reversed(layout.TABLES))
                raise InputError(f"{error}\nThe tables are {tables}.") from None

    return catalogue.following(attempt)


def _offer(database: Any, catalogue: Catalogue, table: str, schema: pa.Schema) -> None:
    """DuckDB reads the files itself, unless they are in mid-change or from format 1."""
    parts = [part for part in catalogue.parts.values() if table in part.files]
    are_alike = all(part.n_columns(table) == len(schema) for part in parts)
    # DuckDB takes a backslash for a separator wherever it has to expand a pattern.
    if parts and are_alike and not catalogue.outdated() and "\\" not in catalogue.root.as_posix():
        files = [glob.escape(part.path(table).absolute().as_posix()) for part in parts]
        database.read_parquet(files, hive_partitioning=False).create_view(table)
    else:
        database.register(table, catalogue.table(table, schema))
