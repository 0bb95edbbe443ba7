"""Mirroring the runs of a results folder in MLflow."""

import json
import logging
import math
import os
import re
import shutil
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from distmoea.store import layout, own_database
from distmoea.store.own_database import own_uri
from distmoea.store.results import read_run, read_table
from distmoea.study.spec import digest

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Metric, Run

LOCK = ".mlflow.lock"
# MLflow reports usage to its makers and downloads a model catalogue unless told not to.
OFFLINE = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}
# The tag of a run that tells which folder it came from, and the one that holds a hash of its row.
_FOLDER, _CONTENT = "distmoea.folder", "distmoea.content"
_REPORT = "distmoea.report"
# Every logged value costs a database row, so curves are thinned; parquet has them whole.
_CURVE_POINTS = 26
_FINAL_ONLY = ("igd_plus", "gd", "spacing", "seconds")
_PARAMS = ("label", "algorithm", "problem", *layout.ROW_KEY, "seed", "overshoot")


def tracking_uri(root: Path) -> str:
    return os.environ.get("MLFLOW_TRACKING_URI") or own_uri(root)


def is_up_to_date(root: Path) -> bool:
    """Whether the folder's own database is known to have every run. It imports no MLflow."""
    if tracking_uri(root) != own_uri(root):
        return False
    manifest = layout.read_manifest(root)
    logged = own_database.tagged_runs(root, _FOLDER, _folder_id(manifest), _CONTENT)
    rows = read_table(root, "runs", manifest).to_pylist()
    wanted = sorted((row["status"].upper(), _content(row)) for row in rows)
    return bool(wanted) and wanted == sorted((status, content) for _, status, content in logged)


def connect(uri: str) -> "MlflowClient":
    os.environ.update(OFFLINE)
    # By default MLflow keeps trying an unreachable server for minutes.
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "2")
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "20")
    import mlflow

    logging.getLogger("mlflow").setLevel(logging.WARNING)
    logging.getLogger("alembic").setLevel(logging.WARNING)
    return mlflow.MlflowClient(uri, registry_uri=uri)


class Tracker:
    """The folder's experiment. Everything logged is read from parquet, so it can be done again."""

    def __init__(self, root: Path) -> None:
        self._root, self._manifest = root, layout.read_manifest(root)
        self.uri = tracking_uri(root)
        self._folder_id = _folder_id(self._manifest)
        if self.uri == own_uri(root):
            own_database.create(root, lambda: connect(self.uri))
            own_database.follow_move(root)
        self._client = connect(self.uri)
        self.experiment_id = self._experiment(self._manifest["name"])
        self._logged: dict[str, tuple[str, str]] = {}  # our id -> row hash, MLflow's id

    def missing(self) -> list[str]:
        """The stored runs that MLflow lacks. Its outdated and unfinished ones are deleted."""
        rows = read_table(self._root, "runs", self._manifest).to_pylist()
        wanted = {_content(row): row["run_id"] for row in rows}
        for run in self._mirrored():
            content = run.data.tags.get(_CONTENT, "")
            if run.info.status in ("FINISHED", "FAILED") and content in wanted:
                self._logged[wanted.pop(content)] = (content, run.info.run_id)
                continue
            if run.info.status == "RUNNING":
                self._client.set_terminated(run.info.run_id, "KILLED")
            self._client.delete_run(run.info.run_id)
        return list(wanted.values())

    def log(self, run_id: str) -> None:
        """Mirror one stored run, in place of any earlier state of it."""
        from mlflow.entities import Param

        row = read_run(self._root, "runs", run_id).to_pylist()[0]
        content, earlier = self._logged.get(run_id, (None, None))
        if content == _content(row):
            return
        if earlier:
            self._client.delete_run(earlier)
        ended = int(row["finished_at"].timestamp() * 1000)
        began = ended - int((row["seconds"] or 0) * 1000)
        name = f"{row['label']} {row['problem_label']} D={row['n_var']} seed {row['seed']}"
        mirror = self._client.create_run(
            self.experiment_id, began, self._tags(row), name
        ).info.run_id
        status = "KILLED"
        try:
            params = [Param(_key(key), str(value)) for key, value in _params(row).items()]
            metrics = self._metrics(run_id, began) if row["status"] == "finished" else []
            self._client.log_batch(mirror, metrics, params)
            self._log_files(mirror, row)
            status = row["status"].upper()
        finally:
            self._client.set_terminated(mirror, status, ended)
        self._logged[run_id] = (_content(row), mirror)

    def log_report(self, folder: Path) -> None:
        """As the artifacts of a run named report, which replaces the one before."""
        for earlier in self._mirrored(_REPORT):
            self._client.delete_run(earlier.info.run_id)
        tags = {_REPORT: self._folder_id, "mlflow.source.name": "distmoea"}
        mirror = self._client.create_run(
            self.experiment_id, tags=tags, run_name="report"
        ).info.run_id
        try:
            self._client.log_artifacts(mirror, str(folder))
        finally:
            self._client.set_terminated(mirror)

    def _mirrored(self, tag: str = _FOLDER) -> list["Run"]:
        experiments, ours = [self.experiment_id], f"tags.`{tag}` = '{self._folder_id}'"
        runs = list(page := self._client.search_runs(experiments, ours))
        while page.token:
            runs += (page := self._client.search_runs(experiments, ours, page_token=page.token))
        return runs

    def _experiment(self, name: str) -> str:
        found = self._client.get_experiment_by_name(name)
        if found is None:
            # A server keeps artifacts where its owner has decided; a database has no such place.
            is_server = self.uri.startswith(("http", "databricks"))
            location = None if is_server else own_database.artifacts_uri(self._root)
            tags = {"mlflow.experimentKind": "custom_model_development"}
            return str(self._client.create_experiment(name, location, tags))
        if found.lifecycle_stage == "deleted":  # its name stays taken
            return self._experiment(f"{name} (again)")
        return str(found.experiment_id)

    def _tags(self, row: dict[str, Any]) -> dict[str, str]:
        versions = json.loads(row["versions"] or "{}")
        tags = {f"version.{name}": version for name, version in versions.items()}
        tags |= {
            _FOLDER: self._folder_id,
            _CONTENT: _content(row),
            "distmoea.run_id": row["run_id"],
        }
        if row["warnings"]:
            tags["distmoea.warnings"] = row["warnings"][:5000]
        return tags | {"mlflow.source.name": "distmoea"}

    def _metrics(self, run_id: str, began: int) -> list["Metric"]:
        from mlflow.entities import Metric

        history = read_run(self._root, "history", run_id).drop_columns("run_id").to_pylist()
        stride = math.ceil(len(history) / _CURVE_POINTS) or 1
        return [
            Metric(
                _key(name),
                float(value),
                began + int((row["seconds"] or 0) * 1000),
                row["evaluations"],
            )
            for row in [*history[:-1:stride], *history[-1:]]
            for name, value in row.items()
            if value is not None
            and (row is history[-1] or name not in (*_FINAL_ONLY, "evaluations"))
        ]

    def _log_files(self, mirror: str, row: dict[str, Any]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            if row["error"]:
                Path(folder, "traceback.txt").write_text(row["error"], encoding="utf-8")
            for table in ("history", "fronts", "solutions"):
                if (path := layout.run_file(self._root, table, row["run_id"])).exists():
                    shutil.copyfile(path, Path(folder, f"{table}.parquet"))
            self._client.log_artifacts(mirror, folder)


def _folder_id(manifest: dict[str, Any]) -> str:
    return re.sub(r"\W", "", manifest["id"])


def _content(row: dict[str, Any]) -> str:
    return digest([str(row[key]) for key in ("run_id", "finished_at", "hv", *_PARAMS)])


def _params(row: dict[str, Any]) -> dict[str, Any]:
    params = {key: row[key] for key in _PARAMS}
    for owner, column in (("algorithm", "params"), ("problem", "problem_params")):
        for key, value in json.loads(row[column] or "{}").items():
            if key not in ("n_var", "n_obj"):
                params[f"{owner}.{key}"] = value
    return params


def _key(name: str) -> str:
    return re.sub(r"[^\w\-. ]", "_", name)[:250]
