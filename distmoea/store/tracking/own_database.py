"""A folder's own MLflow database, where going through MLflow is slow or cannot be done."""

import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Collection
from contextlib import closing, suppress
from importlib import metadata
from pathlib import Path
from urllib.parse import quote

from distmoea.kernels.cache import cache_folder
from distmoea.store import disk
from distmoea.store.tracking.backlog import AGE, CONTENT, FOLDER, RUN_ID, Logged

DATABASE, ARTIFACTS = "mlflow.db", "mlartifacts"

_LOGGED_RUNS = f"""
SELECT id.value, runs.lifecycle_stage = 'active', coalesce(start_time, 0), runs.run_uuid, status,
  coalesce(content.value, ''), coalesce(age.value, '')
FROM tags folder
JOIN runs USING (run_uuid) JOIN experiments USING (experiment_id)
JOIN tags id ON id.run_uuid = runs.run_uuid AND id.key = '{RUN_ID}'
LEFT JOIN tags content ON content.run_uuid = runs.run_uuid AND content.key = '{CONTENT}'
LEFT JOIN tags age ON age.run_uuid = runs.run_uuid AND age.key = '{AGE}'
WHERE folder.key = '{FOLDER}' AND folder.value = ?
  AND experiments.lifecycle_stage = 'active' AND artifact_location = ?
"""


def own_uri(root: Path) -> str:
    return f"sqlite:///{quote(str(root.resolve() / DATABASE))}"


def artifacts_uri(root: Path) -> str:
    return (root.resolve() / ARTIFACTS).as_uri()


def create(root: Path, build: Callable[[str], object]) -> None:
    """MLflow takes seconds to `build` an empty database, so the first one is kept to be copied."""
    if (root / DATABASE).exists():
        return
    cache = cache_folder(f"mlflow-{metadata.version('mlflow')}")
    if cache and not (cache / DATABASE).exists():
        with tempfile.TemporaryDirectory() as scratch, suppress(OSError):
            build(own_uri(Path(scratch)))
            _copy(Path(scratch, DATABASE), cache / DATABASE)
    if cache and (cache / DATABASE).exists() and not (root / DATABASE).exists():
        _copy(cache / DATABASE, root / DATABASE)


def upgrade(root: Path) -> bool:
    """Bring an older schema up to date, and keep a backup. False if the schema is a later one."""
    import sqlalchemy
    from alembic.script import ScriptDirectory
    from mlflow.store.db import utils

    scripts = ScriptDirectory.from_config(utils._get_alembic_config(""))
    with closing(_connect(root, "rw")) as database:
        (version,) = database.execute("SELECT version_num FROM alembic_version").fetchone()
        if version not in {script.revision for script in scripts.walk_revisions()}:
            return False
        backup = root / f"{DATABASE}.{version}.backup"
        with disk.atomically(backup) as temporary, closing(sqlite3.connect(temporary)) as copy:
            database.backup(copy)
        # On a copy, since SQLite's migrations cannot be rolled back.
        with tempfile.TemporaryDirectory(dir=root, prefix=".upgrade-") as scratch:
            shutil.copyfile(backup, Path(scratch, DATABASE))
            utils._upgrade_db(engine := sqlalchemy.create_engine(own_uri(Path(scratch))))
            engine.dispose()
            with closing(_connect(Path(scratch), "ro")) as upgraded:
                upgraded.backup(database)
    return True


def logged_runs(root: Path, folder_id: str) -> list[Logged]:
    """Nothing if the database is missing, damaged or moved."""
    with suppress(sqlite3.Error), closing(_connect(root, "ro")) as database:
        return [
            Logged(*row) for row in database.execute(_LOGGED_RUNS, (folder_id, artifacts_uri(root)))
        ]
    return []


def forget(root: Path, mirror: str, metrics: Collection[str], params: Collection[str]) -> None:
    """Make way for new values. MLflow itself can only add to metrics, and changes no parameter."""
    with closing(_connect(root, "rw")) as database, database:
        for table, keys in (("metrics", metrics), ("latest_metrics", metrics), ("params", params)):
            sql = f"DELETE FROM {table} WHERE run_uuid = ? AND key = ?"
            database.executemany(sql, [(mirror, key) for key in keys])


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
    with disk.atomically(target) as temporary:
        shutil.copyfile(source, temporary)
