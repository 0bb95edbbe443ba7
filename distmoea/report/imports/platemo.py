"""PlatEMO's results, each placed in the row of its problem, size and budget."""

import json
import warnings
from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from distmoea import indicators
from distmoea.core.errors import InputError, RunWarning, plain_name
from distmoea.core.lattice import simplex_lattice
from distmoea.core.population import Population
from distmoea.core.problem import Problem
from distmoea.problems import PROBLEMS
from distmoea.problems.data.platemo import Name, SavedRun, name_of, read_run
from distmoea.problems.suites.synthetic import Synthetic
from distmoea.report.imports import scoring
from distmoea.report.imports.scoring import Row
from distmoea.store.layout import MANIFEST, ROW_KEY
from distmoea.store.results import load
from distmoea.store.writer import ResultsWriter, open_for_writing
from distmoea.study.spec import RunRecord, compressed_rows

_THEIRS = " (PlatEMO)"
_USUAL_POPULATION = 100


def add_results(
    root: Path, paths: list[Path], label: str | None, wanted: dict[str, Any]
) -> list[str]:
    """Returns the labels that got runs."""
    named = _named(paths, wanted)
    if label and len({name.method for name in named.values()}) > 1:
        raise InputError("these files are of several methods; leave the label out")
    labels = {name.method: label or name.method + _THEIRS for name in named.values()}
    peers: list[Row] = []
    if (root / MANIFEST).exists():
        runs = load(root).runs
        for one in labels.values():
            scoring.check_label(runs, one)
        peers += runs.sort_values("hv_reference").drop_duplicates(list(ROW_KEY)).to_dict("records")
    rows, written = _Rows(peers, wanted), dict[str, str]()
    with open_for_writing(root) as writer:
        for path, name in named.items():
            try:
                run = read_run(path, name)
                peer = rows.of(name, run)
                described = scoring.described(peer, labels[name.method], name.run)
                if described["run_id"] in written:
                    raise InputError("has the method, problem and run number of another file")
            except (InputError, OSError) as error:
                _warn(f"passed over {path}: {error}")
                continue
            _write(writer, described, _record(run, peer))
            written[described["run_id"]] = described["label"]
        if not written:
            raise InputError("nothing was imported; give PlatEMO's Data folder, or files from it")
    for note in rows.notes:
        _warn(note)
    return list(dict.fromkeys(written.values()))


def _named(paths: list[Path], wanted: dict[str, Any]) -> dict[Path, Name]:
    named, unknown = {}, defaultdict[str, int](int)
    files = (sorted(path.rglob("[!.]*.mat")) if path.is_dir() else [path] for path in paths)
    for path in (file for group in files for file in group):
        try:
            name = name_of(path, PROBLEMS)
        except InputError as error:
            _warn(f"passed over {path}: {error}")
            continue
        has_sizes = all(wanted[key] in (None, getattr(name, key)) for key in ("n_var", "n_obj"))
        if has_sizes and plain_name(wanted["problem"] or name.problem) == plain_name(name.problem):
            if name.problem in PROBLEMS:
                named[path] = name
            else:
                unknown[name.problem] += 1
    if unknown:
        listed = ", ".join(f"{problem} ({count})" for problem, count in unknown.items())
        _warn(f"passed over the files of problems that distmoea does not have: {listed}")
    return named


class _Rows:
    """The rows of the tables. The files hold neither parameters, population nor budget."""

    def __init__(self, rows: list[Row], stated: dict[str, Any]) -> None:
        self._rows, self._stated, self.notes = rows, stated, dict[str, None]()

    def of(self, name: Name, run: SavedRun) -> Row:
        kind, last, used = PROBLEMS[name.problem], run.populations[-1], run.evaluations[-1]
        if run.has_constraints:
            raise InputError(f"has constraints, which {kind.name} does not have")
        sizes = {"n_var": name.n_var, "n_obj": name.n_obj}
        size, where = max(map(len, run.populations)), f"{kind.name} ({name.n_var:,} variables)"
        alike = [
            row
            for row in self._rows
            if {key: row[key] for key in ("problem", *sizes)} == {"problem": kind.name} | sizes
            and self._fits(row, used, size)
            and (_is_same_instance(row, last) or row["problem_label"] == kind.name + _THEIRS)
        ]
        if alike:
            row = min(alike, key=lambda r: (abs(used - r["budget"]), r["population"]))
            if len({r["problem_label"] for r in alike}) > 1 and not issubclass(kind, Synthetic):
                raise InputError("may belong to several data sets here; import it elsewhere")
            if not issubclass(kind, Synthetic) and not row["problem_label"].endswith(_THEIRS):
                self.notes[f"{where}: the data is taken to be that of {row['problem_label']}"] = (
                    None
                )
            if size not in (row["population"], _lattice_size(row["population"], name.n_obj)):
                self.notes[
                    f"{where}: {name.method} kept fewer solutions than the population of "
                    f"{row['population']} whose row it joins; --population states another"
                ] = None
            return row
        is_usual = size == _lattice_size(_USUAL_POPULATION, name.n_obj)
        row = sizes | {
            "problem": kind.name,
            "problem_label": kind.name,
            "problem_params": json.dumps(sizes),
            "population": self._stated["population"] or (_USUAL_POPULATION if is_usual else size),
            "budget": self._stated["budget"] or _roundest(used, 2 * size),
            "objectives": None,
            "hv_reference": None,
        }
        note = (
            f"{where}: a new row, with population {row['population']} and budget {row['budget']:,}"
        )
        if not (issubclass(kind, Synthetic) and _is_same_instance(row, last)):
            row["problem_label"] = kind.name + _THEIRS
            note += "; it stands apart, since its parameters or data are not known to be ours"
        self._rows.append(row)
        self.notes[note] = None
        return row

    def _fits(self, row: Row, used: int, size: int) -> bool:
        """PlatEMO finishes its last generation, and some methods keep fewer than the population."""
        population, budget = self._stated["population"], self._stated["budget"]
        is_near = 0 <= used - row["budget"] <= max(2 * size, 0.02 * row["budget"])
        return bool(
            (row["budget"] == budget if budget else is_near)
            and (row["population"] == population if population else row["population"] >= size)
        )


def _is_same_instance(row: Row, solutions: Population) -> bool:
    """A test problem must give the stored objectives. PlatEMO's random instances are its own."""
    kind = PROBLEMS[row["problem"]]
    if not issubclass(kind, Synthetic):
        return "instance_seed" not in kind.Parameters.model_fields
    problem, X, F = _built(row["problem"], row["problem_params"]), solutions.X, solutions.F
    is_finite = np.isfinite(X).all(axis=1)
    return np.allclose(problem.evaluate(X[is_finite]), F[is_finite], rtol=1e-6, atol=1e-9)


@lru_cache(16)
def _built(problem: str, params: str) -> Problem:
    return PROBLEMS[problem](**json.loads(params))


def _lattice_size(population: int, n_obj: int) -> int:
    return len(simplex_lattice(population, n_obj))


def _roundest(used: int, slack: int) -> int:
    """The number with the most zeros that `used` exceeds by at most `slack`."""
    floors = (used - used % step for power in range(16) for step in (10**power, 5 * 10**power))
    return min(floor for floor in floors if used - floor <= slack and (floor or not used))


def _record(run: SavedRun, peer: Row) -> RunRecord:
    valid = (one.take(np.flatnonzero(np.isfinite(one.F).all(axis=1))) for one in run.populations)
    best = [one.take(one.fronts() == 1) for one in valid]
    record = scoring.record([one.F for one in best], run.evaluations, peer)
    ratios = np.array([indicators.nonzero_ratio(one.X) for one in best])
    stored = {"evaluations": run.evaluations[-1], "seconds": run.seconds, "overshoot": True}
    return replace(
        record,
        summary=record.summary | stored | {"nonzero_ratio": ratios[-1]},
        history=record.history | {"nonzero_ratio": ratios},
        solutions=compressed_rows(best[-1].X),
    )


def _write(writer: ResultsWriter, described: dict[str, Any], record: RunRecord) -> None:
    if described["run_id"] in writer.runs:
        writer.set_aside([described["run_id"]])
    writer.add_labels(described["label"], described["problem_label"])
    writer.write(described, record)


def _warn(message: str) -> None:
    warnings.warn(message, RunWarning, stacklevel=2)
