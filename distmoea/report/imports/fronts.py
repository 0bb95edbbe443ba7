"""Files of objective values, as a column in one row."""

import warnings
from pathlib import Path
from typing import Any

from distmoea import indicators
from distmoea.core.errors import InputError, RunWarning
from distmoea.core.objectives import Objectives
from distmoea.kernels.arrays import Floats
from distmoea.problems.data.fronts import read_fronts
from distmoea.report.imports import scoring
from distmoea.report.selection import select
from distmoea.store.layout import ROW_KEY
from distmoea.store.results import Results, objectives_of
from distmoea.store.writer import open_for_writing


def add_fronts(results: Results, paths: list[Path], label: str, wanted: dict[str, Any]) -> None:
    scoring.check_label(results.runs, label)
    peers = select(results.runs, wanted, list(ROW_KEY))
    peer = peers.sort_values("hv_reference").to_dict("records")[0]
    fronts = _read(paths, objectives_of(peer))
    if not fronts:
        raise InputError("give at least one file to import")
    records = [scoring.record([F], [peer["budget"]], peer) for F in fronts]
    with open_for_writing(results.folder) as writer:
        writer.set_aside(one for one in peers.run_id[peers.label == label] if one in writer.runs)
        writer.add_labels(label, peer["problem_label"])
        for seed, record in enumerate(records, start=1):
            writer.write(scoring.described(peer, label, seed), record)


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
