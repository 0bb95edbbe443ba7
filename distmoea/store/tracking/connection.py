"""Reaching the tracking store, and saying what helps if that fails."""

import logging
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from distmoea.store.tracking import own_database
from distmoea.store.tracking.own_database import DATABASE, own_uri

if TYPE_CHECKING:
    from mlflow import MlflowClient

# MLflow reports usage to its makers and downloads a model catalogue unless told not to.
OFFLINE = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}
_OTHER_SCHEMA = "out-of-date database schema"


def tracking_uri(root: Path) -> str:
    """It means the same store from any working directory."""
    uri = os.environ.get("MLFLOW_TRACKING_URI") or own_uri(root)
    if relative := re.fullmatch(r"(sqlite(?:\+\w+)?:///)(?!/|:memory:|file:|\w:)(.+)", uri):
        return f"{relative[1]}{quote(Path.cwd().as_posix())}/{relative[2]}"
    return uri if ":" in uri or uri.startswith("databricks") else str(Path(uri).absolute())


def is_server(uri: str) -> bool:
    return uri.startswith(("http", "databricks"))


def connect(uri: str) -> "MlflowClient":
    os.environ.update(OFFLINE)
    # By default MLflow keeps trying an unreachable server for minutes.
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "2")
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "20")
    os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")
    import mlflow

    logging.getLogger("mlflow").setLevel(logging.WARNING)
    logging.getLogger("alembic").setLevel(logging.WARNING)
    return mlflow.MlflowClient(uri, registry_uri=uri)


def connect_to_own(root: Path) -> "MlflowClient":
    """The folder's database is made, upgraded or told of a move, as it needs."""
    uri = own_uri(root)
    own_database.create(root, connect)
    try:
        client = connect(uri)
    except Exception as error:
        if _OTHER_SCHEMA not in str(error) or not own_database.upgrade(root):
            raise
        client = connect(uri)
    own_database.follow_move(root)
    return client


def advice(root: Path, error: Exception) -> str:
    """What to do about `error`."""
    uri, text = tracking_uri(root), str(error)
    if "MLFLOW_ALLOW_FILE_STORE" in text:
        return "MLflow has given up file stores; unset MLFLOW_TRACKING_URI, or use sqlite:///FILE"
    if _OTHER_SCHEMA in text and uri == own_uri(root):
        return f"a later MLflow has written {root / DATABASE}; upgrade mlflow"
    if _OTHER_SCHEMA in text:
        return (
            "the database is another MLflow version's; install that version, or back it up and "
            'run: mlflow db upgrade "$MLFLOW_TRACKING_URI"'
        )
    if uri != own_uri(root):
        return "mend or unset MLFLOW_TRACKING_URI, or start its server; then run the job again"
    if "not a database" in text or "malformed" in text:
        return f"move {root / DATABASE} away; it is then made again from the parquet files"
    return "once the cause is gone, run the job again or distmoea ui"
