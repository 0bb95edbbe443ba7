"""What MLflow has of a folder's runs, and which of them it is behind on."""

import hashlib
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from distmoea.store import layout
from distmoea.store.parts import Catalogue
from distmoea.store.results import records

# Tags: a run's folder, its id there, a hash of its row, and the age of the part that held it.
FOLDER, RUN_ID, CONTENT, AGE = (f"distmoea.{n}" for n in ("folder", "run_id", "content", "age"))
_MAY_CHANGE = ("status", "finished_at", "label", "problem_label", "igd", "hv", "hv_reference")


class Logged(NamedTuple):
    """An MLflow run."""

    run_id: str
    is_active: bool
    created: int
    mirror: str
    status: str
    content: str
    age: str


def by_run(logged: Iterable[Logged]) -> dict[str, Logged]:
    """Release 0.1.0 left several of one run. The active one counts, or else the latest."""
    return {one.run_id: one for one in sorted(logged)}


def content(row: Mapping[str, Any]) -> str:
    return hashlib.sha256("|".join(str(row[key]) for key in _MAY_CHANGE).encode()).hexdigest()[:16]


def is_behind(logged: Logged | None, row: Mapping[str, Any], age: str) -> bool:
    """An older copy of a folder must not undo what the newer one has logged."""
    if logged is None:
        return True
    is_same = (logged.status, logged.content) == (row["status"].upper(), content(row))
    return not (is_same and logged.is_active) and logged.age <= age


def backlog(runs: Catalogue, manifest: dict[str, Any], logged: dict[str, Logged]) -> list[str]:
    """The runs to be logged, updated or, as superseded, put in MLflow's bin."""
    ids = [
        row["run_id"]
        for row in records(runs, manifest, ("run_id", *_MAY_CHANGE))
        if is_behind(logged.get(row["run_id"]), row, runs.home(row["run_id"]).age)
    ]
    if absent := [one for one in logged.values() if one.is_active and one.run_id not in runs]:
        superseded = Catalogue(runs.root / layout.SUPERSEDED)
        ids += [
            one.run_id
            for one in absent
            if one.run_id in superseded and one.age <= superseded.home(one.run_id).age
        ]
    return ids
