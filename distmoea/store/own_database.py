"""A folder's own MLflow database, where going through MLflow is slow or cannot be done."""

import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from importlib import metadata
from pathlib import Path
from urllib.parse import quote

from distmoea.kernels.cache import cache_folder
from distmoea.store.layout import atomically

DATABASE, ARTIFACTS = "mlflow.db", "mlartifacts"

_TAGGED_RUNS = """
SELECT run_uuid, status, content.value FROM runs
JOIN experiments USING (experiment_id)
JOIN tags folder USING (run_uuid) JOIN tags content USING (run_uuid)
WHERE folder.key = ? AND folder.value = ? AND content.key = ?
  AND runs.lifecycle_stage = 'active' AND artifact_location = ?
"""


def own_uri(root: Path) -> str:
    return f"sqlite:///{quote(str(root.resolve() / DATABASE))}"


def artifacts_uri(root: Path) -> str:
    return (root.resolve() / ARTIFACTS).as_uri()


def create(root: Path, build: Callable[[], object]) -> None:
    """MLflow takes seconds to `build` an empty database, so a copy of the first one is kept."""
    if (root / DATABASE).exists():
        return
    cache = cache_folder(f"mlflow-{metadata.version('mlflow')}")
    if cache and (cache / DATABASE).exists():
        _copy(cache / DATABASE, root / DATABASE)
        return
    build()
    if cache:
        with suppress(OSError):
            _copy(root / DATABASE, cache / DATABASE)


def tagged_runs(root: Path, folder_tag: str, folder: str, tag: str) -> list[tuple[str, str, str]]:
    """Id, status and `tag` of the folder's runs; nothing if the database needs any work."""
    with suppress(sqlite3.Error), closing(_connect(root, "ro")) as database:
        values = (folder_tag, folder, tag, artifacts_uri(root))
        return database.execute(_TAGGED_RUNS, values).fetchall()
    return []


def follow_move(root: Path) -> None:
    """MLflow stores absolute artifact locations, which are wrong once the folder has moved."""
    names = {"here": artifacts_uri(root)}
    stale = "SELECT artifact_location FROM experiments WHERE artifact_location != :here"
    with closing(_connect(root, "rw")) as database, database:
        for (old,) in database.execute(stale, names).fetchall():
            for table, column in (("runs", "artifact_uri"), ("experiments", "artifact_location")):
                database.execute(
                    f"UPDATE {table} SET {column} = :here || substr({column}, length(:old) + 1) "
                    f"WHERE substr({column}, 1, length(:old)) = :old",
                    names | {"old": old},
                )


def _connect(root: Path, mode: str) -> sqlite3.Connection:
    uri = f"{(root.resolve() / DATABASE).as_uri()}?mode={mode}"
    return sqlite3.connect(uri, timeout=30, uri=True)


def _copy(source: Path, target: Path) -> None:
    with atomically(target) as temporary:
        shutil.copyfile(source, temporary)
