"""Fronts from other programs, as a column beside ours."""

import json
import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from distmoea import indicators
from distmoea.core.errors import InputError, RunWarning
from distmoea.core.hypervolume import normalised_volume, volume
from distmoea.core.objectives import Objectives
from distmoea.core.parameters import Parameters, setting
from distmoea.kernels.arrays import Floats
from distmoea.problems import PROBLEMS
from distmoea.problems.data.fronts import read_fronts
from distmoea.report.selection import select
from distmoea.store.layout import ROW_KEY
from distmoea.store.results import Results, load, objectives_of
from distmoea.store.true_fronts import built_in_front
from distmoea.store.writer import open_for_writing
from distmoea.study.spec import RunRecord, digest

IMPORTED = "imported"

AnyPath = str | os.PathLike[str]


class _Target(Parameters):
    problem: str | None = setting(None, "its name or label")
    n_var: int | None = setting(None, "variables")
    n_obj: int | None = setting(None, "objectives")
    population: int | None = setting(None, "population")
    budget: int | None = setting(None, "evaluations")


def import_fronts(
    folder: AnyPath, files: AnyPath | Iterable[AnyPath], label: str, **row: Any
) -> Results:
    """Add the runs in files of objective values. Blank lines or a `run` column split a file.

    `problem`, `n_var`, `n_obj`, `population` and `budget` single out a row of the folder's tables.
    Fronts imported into that row under that label before are replaced.
    """
    results, wanted = load(folder), _Target.checked("import", row).model_dump()
    runs = results.runs
    if not label.strip() or ((runs.label == label) & (runs.algorithm != IMPORTED)).any():
        raise InputError(
            f"the label {label!r} is empty or belongs to runs made here; choose another"
        )
    peers = select(runs, wanted, list(ROW_KEY))
    peer = peers.sort_values("hv_reference").to_dict("records")[0]
    paths = [files] if isinstance(files, str | os.PathLike) else list(files)
    fronts = _read([Path(path) for path in paths], objectives_of(peer))
    if not fronts:
        raise InputError("give at least one file to import")
    shared = {key: peer[key] for key in (*ROW_KEY, "problem", "problem_params")}
    shared |= {"label": label, "algorithm": IMPORTED, "params": "{}"}
    described = shared | {"objectives": peer["objectives"]}
    records = [_record(F, peer) for F in fronts]
    with open_for_writing(results.folder) as writer:
        writer.set_aside(one for one in peers.run_id[peers.label == label] if one in writer.runs)
        writer.add_label(label)
        for seed, record in enumerate(records, start=1):
            writer.write(described | {"seed": seed, "run_id": digest([shared, seed])}, record)
    return load(folder)


def _read(paths: list[Path], objectives: Objectives) -> list[Floats]:
    """Every run's front, as minimised. Warns once of what was inferred for files read alike."""
    fronts: list[Floats] = []
    noted: dict[str, list[Path]] = {}
    for path in paths:
        runs, notes = read_fronts(path, len(objectives.names), objectives.names)
        fronts += [indicators._nondominated(objectives.flipped(F)) for F in runs]
        for note in notes:
            noted.setdefault(note, []).append(path)
    for note, (first, *others) in noted.items():
        where = f"{first} and {len(others)} more" if others else first
        warnings.warn(f"{where}: {note}", RunWarning, stacklevel=3)
    return fronts


def _record(F: Floats, peer: dict[Any, Any]) -> RunRecord:
    """Scored as its `peer` was."""
    flipped = objectives_of(peer).flipped
    front = built_in_front(peer["problem"], peer["n_obj"])
    corner = PROBLEMS[peer["problem"]].hv_corner if peer["problem"] in PROBLEMS else None
    reference = peer["hv_reference"] if isinstance(peer["hv_reference"], str) else None
    scores = {"spacing": indicators.spacing(F)}
    if front is not None:
        scores |= indicators._distance_indicators(F, front) | {"hv": indicators.hv(F, front)}
    elif reference:
        scores["hv"] = volume(F, flipped(np.array(json.loads(reference))))
    elif corner:
        scores["hv"] = normalised_volume(F, np.array(corner))
    history = {name: np.array([value]) for name, value in scores.items()}
    summary = {"status": "finished", "n_solutions": len(F), "hv_reference": reference, **scores}
    history["evaluations"] = np.array([peer["budget"]])
    return RunRecord(summary, history, flipped(F), snapshots=[F] if front is None else [])
