"""Mirroring the runs of a results folder in MLflow, without touching what its user has added."""

import re
import tempfile
import time
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from distmoea.store import layout
from distmoea.store.parts import Catalogue
from distmoea.store.tracking import entries, own_database, view
from distmoea.store.tracking.artifacts import TRACEBACK, write_artifacts
from distmoea.store.tracking.backlog import (
    AGE,
    CONTENT,
    FOLDER,
    RUN_ID,
    Logged,
    backlog,
    by_run,
    content,
    is_behind,
)
from distmoea.store.tracking.connection import connect, connect_to_own, is_server, tracking_uri

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run

_REPORT = "distmoea.report"
_ACTIVE, _ALL = 1, 3  # MLflow's ViewType


class Tracker:
    """The folder's experiment. Everything logged is read from parquet, so it can be done again."""

    def __init__(self, root: Path) -> None:
        self._root, self._manifest = root, layout.read_manifest(root)
        self.uri = tracking_uri(root)
        self._is_own = self.uri == own_database.own_uri(root)
        self._folder_id = re.sub(r"\W", "", self._manifest["id"])

    @cached_property
    def experiment_id(self) -> str:
        """The one that holds the folder's runs, whatever its latest job is called."""
        name = self._manifest["name"]
        while (named := self._client.get_experiment_by_name(name)) and not _is_active(named):
            name += " (again)"  # a deleted one's name stays taken
        if named and self._search([named.experiment_id], FOLDER, _ALL, first_only=True):
            return str(named.experiment_id)
        everywhere = [one.experiment_id for one in _pages(self._client.search_experiments)]
        for run in self._search(everywhere, FOLDER, _ALL, first_only=True) if everywhere else []:
            return str(run.info.experiment_id)
        if named:
            return str(named.experiment_id)
        # A server keeps artifacts where its owner has decided; a database has no such place.
        location = None if is_server(self.uri) else own_database.artifacts_uri(self._root)
        tags = {"mlflow.experimentKind": "custom_model_development"}
        return str(self._client.create_experiment(name, location, tags | self._view()))

    def page(self) -> str:
        """The address of the saved view within the UI."""
        for key, value in self._view().items():
            self._client.set_experiment_tag(self.experiment_id, key, value)
        return view.page(self.experiment_id)

    def missing(self) -> list[str]:
        """The runs that `log` has work to do on. If all is well, MLflow is not even imported."""
        return backlog(self._runs, self._manifest, self._logged)

    def is_reachable(self) -> bool:
        with suppress(Exception):
            return _is_active(self._client.get_experiment(self.experiment_id))
        return False

    def log(self, run_id: str) -> None:
        """Bring MLflow's run in line with the stored one."""
        logged = self._logged.get(run_id)
        self._runs.refresh()
        if (stored := self._runs.run("runs", run_id)) is None:
            if logged and logged.is_active:
                self._retire(logged)
            return
        (row,), age = stored.to_pylist(), self._runs.home(run_id).age
        if not is_behind(logged, row, age):
            return
        tags = entries.tags(row) | {
            FOLDER: self._folder_id,
            RUN_ID: run_id,
            CONTENT: content(row),
            AGE: age,
        }
        mirror = self._update(logged, row, tags) if logged else self._create(row, tags)
        self._logged[run_id] = Logged(
            run_id, True, 0, mirror, row["status"].upper(), content(row), age
        )

    def log_report(self, folder: Path) -> None:
        """As the artifacts of a run named report, in place of the report before."""
        tags = {_REPORT: self._folder_id, "mlflow.source.name": "distmoea"}
        found = self._search([self.experiment_id], _REPORT, _ACTIVE, first_only=True)
        run = (
            found[0] if found else self._client.create_run(self.experiment_id, None, tags, "report")
        )
        try:
            for outdated in ("plots", "tables") if found else ():
                self._delete_artifact(run, outdated)
            self._client.log_artifacts(run.info.run_id, str(folder))
        finally:
            self._client.set_terminated(run.info.run_id)

    @cached_property
    def _client(self) -> "MlflowClient":
        return connect_to_own(self._root) if self._is_own else connect(self.uri)

    @cached_property
    def _runs(self) -> Catalogue:
        return Catalogue(self._root)

    @cached_property
    def _logged(self) -> dict[str, Logged]:
        if self._is_own:
            if not (listed := own_database.logged_runs(self._root, self._folder_id)):
                connect_to_own(self._root)  # which mends a database that has moved
            return by_run(listed or own_database.logged_runs(self._root, self._folder_id))
        return by_run(
            Logged(
                run.data.tags.get(RUN_ID, ""),
                _is_active(run.info),
                run.info.start_time or 0,
                run.info.run_id,
                run.info.status,
                run.data.tags.get(CONTENT, ""),
                run.data.tags.get(AGE, ""),
            )
            for run in self._search([self.experiment_id], FOLDER, _ALL)
        )

    def _view(self) -> dict[str, str]:
        rows = self._runs.table("runs", layout.SCHEMAS["runs"])
        return view.tag(has_igd=rows["igd"].null_count < len(rows) or not len(rows))

    def _search(
        self, experiments: list[str], tag: str, which: int, first_only: bool = False
    ) -> list["Run"]:
        arguments = (experiments, f"tags.`{tag}` = '{self._folder_id}'", which)
        if first_only:
            return list(self._client.search_runs(*arguments, max_results=1))
        return _pages(self._client.search_runs, *arguments)

    def _create(self, row: dict[str, Any], tags: dict[str, str]) -> str:
        run = self._client.create_run(
            self.experiment_id, entries.began(row), tags, entries.name(row)
        )
        self._logged[row["run_id"]] = Logged(row["run_id"], True, 0, run.info.run_id, "", "", "")
        status = "KILLED"
        try:
            metrics = entries.metrics(self._runs, row, entries.began(row))
            self._client.log_batch(run.info.run_id, metrics, entries.params(row))
            self._log_files(run, row)
            status = row["status"].upper()
        finally:
            self._client.set_terminated(run.info.run_id, status, entries.ended(row))
        return str(run.info.run_id)

    def _update(self, logged: Logged, row: dict[str, Any], tags: dict[str, str]) -> str:
        """In place, so that notes, tags, artifacts and links of the user's stay."""
        from mlflow.entities import RunTag

        if not logged.is_active:
            self._client.restore_run(logged.mirror)
        run = self._client.get_run(logged.mirror)
        # MLflow shows the latest value that was logged for the last step.
        metrics = entries.metrics(self._runs, row, int(time.time() * 1000))
        finals = {metric.key: metric.value for metric in metrics}
        changed = {key for key, value in finals.items() if run.data.metrics.get(key) != value}
        params = [one for one in entries.params(row) if run.data.params.get(one.key) != one.value]
        if self._is_own:
            own_database.forget(self._root, logged.mirror, changed, [one.key for one in params])
        else:  # MLflow changes no parameter; the tags have the current labels
            params = [one for one in params if one.key not in run.data.params]
        self._client.log_batch(logged.mirror, [m for m in metrics if m.key in changed], params)
        if logged.status == "FAILED" and not row["error"]:
            self._delete_artifact(run, TRACEBACK)
        self._log_files(run, row)
        if run.info.run_name == entries.name_given(run.data):
            self._client.update_run(logged.mirror, name=entries.name(row))
        self._client.set_terminated(logged.mirror, row["status"].upper(), entries.ended(row))
        self._client.log_batch(logged.mirror, tags=[RunTag(*tag) for tag in tags.items()])
        return logged.mirror

    def _retire(self, logged: Logged) -> None:
        """From MLflow's bin it comes back, whole, if the job is changed back."""
        superseded = Catalogue(self._root / layout.SUPERSEDED)
        if logged.run_id in superseded:
            self._client.set_tag(logged.mirror, AGE, superseded.home(logged.run_id).age)
            self._client.delete_run(logged.mirror)
            self._logged[logged.run_id] = logged._replace(is_active=False)

    def _log_files(self, run: "Run", row: dict[str, Any]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            write_artifacts(Path(folder), self._runs, row)
            self._artifacts(run).log_artifacts(folder)

    def _delete_artifact(self, run: "Run", path: str) -> None:
        with suppress(Exception):  # not every artifact store allows it
            self._artifacts(run).delete_artifacts(path)

    def _artifacts(self, run: "Run") -> Any:
        """The client would fetch the whole run again to find them."""
        from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository

        return get_artifact_repository(run.info.artifact_uri, self.uri)


def _is_active(thing: Any) -> bool:
    return bool(thing.lifecycle_stage == "active")


def _pages(search: Any, *arguments: Any) -> list[Any]:
    found = list(page := search(*arguments))
    while page.token:
        found += (page := search(*arguments, page_token=page.token))
    return found
