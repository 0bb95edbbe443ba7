"""A job's final fronts, without the histories and tracking that cost more than a short run."""

import copy
import json
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import distmoea as dm
from distmoea.core.allocator import keeping_freed_memory
from distmoea.core.evaluator import Evaluator
from distmoea.core.hypervolume import normalised_volume, volume
from distmoea.core.problem import Problem
from distmoea.core.search import Search
from distmoea.core.site import Site
from distmoea.kernels.arrays import Floats
from distmoea.study.job import read_study
from distmoea.study.spec import RunSpec

FOLDER = Path("results", "finals")


def scored(job: Path, workers: int | None = None) -> pd.DataFrame:
    """A row a run, with IGD and HV. Runs are kept in `FOLDER`, so it resumes."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    runs = _runs(job)
    missing = [number for number, run in enumerate(runs) if not _file(run).exists()]
    with ProcessPoolExecutor(workers) as pool:
        list(pool.map(_make, [job] * len(missing), missing))
    by_instance: dict[object, list[RunSpec]] = {}
    for run in runs:
        by_instance.setdefault(run.instance, []).append(run)
    return pd.DataFrame([row for group in by_instance.values() for row in _rows(group)])


@cache
def _runs(job: Path) -> list[RunSpec]:
    return read_study(job).runs


def _file(run: RunSpec) -> Path:
    return FOLDER / f"{run.run_id}.npy"


def _make(job: Path, number: int) -> None:
    run = _runs(job)[number]
    problem, settings = run.instance.problem, run.settings
    if _without_noise(run) is not problem:  # a new one, so that its noise starts over
        problem = read_study(job).runs[number].instance.problem
    algorithm = copy.deepcopy(run.method.algorithm)
    evaluator = Evaluator(Site(problem), settings.evaluations, settings.overshoot)
    algorithm._attach(evaluator, settings.population, settings.seed, "run")
    search = Search(algorithm)
    with warnings.catch_warnings(action="ignore"), keeping_freed_memory():
        while not search.finished:
            search.advance()
    last = search.solutions()
    last = last.take((last.fronts() == 1) & (last.violation == 0))
    exact = _without_noise(run)
    np.save(_file(run), last.F if exact is run.instance.problem else exact.evaluate(last.X))


def _without_noise(run: RunSpec) -> Problem:
    params = json.loads(run.instance.params_text)
    if run.instance.name.endswith(":noisy"):
        return dm.get_problem(params["base"], n_var=params["n_var"])
    return run.instance.problem


def _rows(runs: list[RunSpec]) -> Iterator[dict[str, object]]:
    problem, finals = _without_noise(runs[0]), [np.load(_file(run)) for run in runs]
    front = problem.reference_front()
    for run, F in zip(runs, finals, strict=True):
        igd = np.nan if front is None else dm.indicators.igd(F, front)
        yield run.describe() | {"igd": igd, "hv": _hv(problem, front, F, finals)}


def _hv(problem: Problem, front: Floats | None, F: Floats, finals: list[Floats]) -> float:
    if front is not None:
        return dm.indicators.hv(F, front)
    if problem.hv_corner:
        return normalised_volume(F, np.array(problem.hv_corner))
    # COCO's own measure: up to the nadir point, and where that is not reached, the distance to it.
    nadir = np.array(vars(problem)["_problem"].largest_fvalues_of_interest)
    Y = (F - nadir) / np.abs(nadir - np.vstack(finals).min(axis=0))
    return volume(Y, 0 * nadir) or -float(np.linalg.norm(np.maximum(Y, 0), axis=1).min())
