"""Scoring all runs on a problem by one standard, once they are in."""

import json
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from distmoea.core.hypervolume import normalised_volume, volume
from distmoea.indicators import _Gauge
from distmoea.kernels.arrays import Floats
from distmoea.store.results import read_front
from distmoea.store.writer import ResultsWriter
from distmoea.study.spec import Instance, Study

_MARGIN = 0.1
_AGAINST_FRONT = ("igd", "igd_plus", "gd", "hv")
_COLUMNS = ("run_id", "problem_label", "n_obj", "n_var", "n_solutions", "hv_reference", "versions")


def rescore(writer: ResultsWriter, study: Study, say: Callable[[str], None]) -> list[str]:
    """Bring HV and its history in line with each problem's reference point. Returns changed ids."""
    stored, groups = writer.rows(*_COLUMNS, *_AGAINST_FRONT), defaultdict(list)
    for row in stored:
        if row["n_solutions"] and writer.runs.has("snapshots", row["run_id"]):
            groups[row["problem_label"], row["n_obj"], row["n_var"]].append(row)
    rows, histories = _against_own_fronts(writer, study, stored)
    for instance in dict.fromkeys(run.instance for run in study.runs):
        group = groups.pop((instance.label, instance.problem.n_obj, instance.problem.n_var), [])
        if not group:
            continue
        point, measure = _measure(writer, instance, group)
        reference = (
            None if point is None else json.dumps(instance.problem._goals.flipped(point).tolist())
        )
        for row in group:
            if row["hv_reference"] != reference:
                scores = [measure(F) for F in _snapshots(writer, row)]
                row["hv"], histories[row["run_id"]] = scores[-1], {"hv": scores}
                rows[row["run_id"]] = {"hv": scores[-1], "hv_reference": reference}
        if n_zero := sum(row["hv"] == 0 for row in group):
            say(
                f"warning: HV is 0 in {n_zero} runs on {instance.label}, as no solution "
                "is better than the reference point; set a reference_point beyond them"
            )
    writer.change(rows, histories)
    return list(rows)


def _against_own_fronts(
    writer: ResultsWriter, study: Study, stored: list[dict[str, Any]]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Corrections to runs that release 0.1.0 scored in a box or against a front of their own."""
    own = {run.run_id: run.instance for run in study.runs if not run.instance.problem.built_in}
    gauge_of, rows, histories = cache(lambda instance: _Gauge(instance.problem)), {}, {}
    for row in stored:
        run_id, instance = row["run_id"], own.get(row["run_id"])
        if instance is None or row["igd"] is None:
            continue
        if json.loads(row["versions"]).get("distmoea") != "0.1.0":
            continue
        F = instance.problem._goals.flipped(read_front(writer.runs, run_id, row["n_obj"]))
        scores = gauge_of(instance).against_front(F)
        if wrong := {
            name: value
            for name, value in scores.items()
            if not np.isclose(value, np.array(row[name], float), rtol=1e-9, atol=0, equal_nan=True)
        }:
            # The solutions behind earlier points were not kept.
            earlier = [None] * (len(writer.runs.run("history", run_id) or ()) - 1)
            rows[run_id] = wrong
            histories[run_id] = {name: [*earlier, value] for name, value in wrong.items()}
    return rows, histories


def _measure(
    writer: ResultsWriter, instance: Instance, rows: list[dict[str, Any]]
) -> tuple[Floats | None, Callable[[Floats], float]]:
    if instance.reference_point:
        point = np.array(instance.reference_point, float)
    elif (corner := instance.problem.hv_corner) is not None:
        return None, partial(normalised_volume, corner=np.array(corner))
    else:
        finals = np.vstack([read_front(writer.runs, row["run_id"], row["n_obj"]) for row in rows])
        finals = instance.problem._goals.flipped(finals)
        worst, ranges = finals.max(axis=0), np.ptp(finals, axis=0)
        point = worst + _MARGIN * np.where(
            ranges > 1e-9 * abs(worst), ranges, np.maximum(abs(worst), 1)
        )
    return point, partial(volume, point=point)


def _snapshots(writer: ResultsWriter, row: dict[str, Any]) -> list[Floats]:
    stored: Any = writer.runs.run("snapshots", row["run_id"])
    return [values.reshape(-1, row["n_obj"]) for values in stored["objectives"].to_numpy()]
