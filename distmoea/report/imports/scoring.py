"""Imported runs, scored as ours in the same row are."""

import json
import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from distmoea import indicators
from distmoea.core.errors import InputError
from distmoea.core.hypervolume import normalised_volume, volume
from distmoea.kernels.arrays import Floats
from distmoea.problems import PROBLEMS
from distmoea.store.layout import ROW_KEY
from distmoea.store.results import objectives_of
from distmoea.store.true_fronts import built_in_front
from distmoea.study.spec import RunRecord, digest

IMPORTED = "imported"

Row = Mapping[Any, Any]


def check_label(runs: pd.DataFrame, label: str) -> None:
    if ((runs.label == label) & (runs.algorithm != IMPORTED)).any():
        raise InputError(f"the label {label!r} belongs to runs made here; choose another")


def described(peer: Row, label: str, seed: int) -> dict[str, Any]:
    """The columns that name an imported run in the row of `peer`."""
    shared = {key: peer[key] for key in (*ROW_KEY, "problem", "problem_params")}
    shared |= {"label": label, "algorithm": IMPORTED, "params": "{}"}
    return shared | {
        "objectives": peer["objectives"],
        "seed": seed,
        "run_id": digest([shared, seed]),
    }


def record(fronts: Sequence[Floats], evaluations: Sequence[int], peer: Row) -> RunRecord:
    """`fronts` are minimised and non-dominated, one for each count of `evaluations`."""
    reference = peer["hv_reference"] if isinstance(peer["hv_reference"], str) else None
    scores = [_scores(F, peer, reference) for F in fronts]
    history = {name: np.array([one[name] for one in scores]) for name in scores[-1]}
    summary = {"status": "finished", "n_solutions": len(fronts[-1]), "hv_reference": reference}
    return RunRecord(
        summary | scores[-1],
        history | {"evaluations": np.array(evaluations)},
        objectives_of(peer).flipped(fronts[-1]),
        snapshots=[] if "igd" in history else list(fronts),
    )


def _scores(F: Floats, peer: Row, reference: str | None) -> dict[str, float]:
    scores = {"spacing": indicators.spacing(F), "hv": math.nan}
    if (front := built_in_front(peer["problem"], peer["n_obj"])) is not None:
        scores |= indicators._distance_indicators(F, front) | {"hv": indicators.hv(F, front)}
    elif reference:
        scores["hv"] = volume(F, objectives_of(peer).flipped(np.array(json.loads(reference))))
    elif corner := _corner(peer["problem"], peer["problem_params"]):
        scores["hv"] = normalised_volume(F, np.array(corner))
    return scores


@lru_cache(32)
def _corner(problem: str, stored: str) -> tuple[float, ...] | None:
    if problem not in PROBLEMS:
        return None
    kind, params = PROBLEMS[problem], json.loads(stored)
    return kind.hv_corner or (kind(**params).hv_corner if "instance_seed" in params else None)
