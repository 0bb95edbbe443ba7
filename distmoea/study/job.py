"""A job file, validated whole and expanded into runs."""

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from distmoea.core import limits
from distmoea.core.errors import InputError
from distmoea.core.parameters import ParameterError, Parameters, setting
from distmoea.core.run import Settings, check_run, checked_start
from distmoea.problems.data.solutions import read_solutions
from distmoea.study import entries, quoted
from distmoea.study.fingerprint import fingerprint
from distmoea.study.needs import Needs
from distmoea.study.objects import DictSource
from distmoea.study.source import JobSource
from distmoea.study.spec import Instance, Method, RunSpec, Study, digest
from distmoea.study.user_code import UserFiles

Source = JobSource | DictSource


class Job(Parameters):
    name: str | None = setting(None, "names the experiment", min_length=1, max_length=200)
    seeds: Any = setting(5, "a count, for seeds 1 to it, or a list")
    population: Any = setting(100, "solutions in a population")
    evaluations: Any = setting({"per_variable": 100}, "the budget of a run")
    overshoot: bool = setting(False, "finish the last generation, as PlatEMO does")
    evaluators: Any = setting(None, "actors that evaluate each run's batches")
    resources: Any = setting(None, "what each run reserves")
    timeout: Any = setting(None, "seconds that a batch may take")
    threads: Any = setting(None, "threads of each run")
    start: Any = setting(None, "a file of solutions that every run evaluates first")
    seconds: Any = setting(None, "the time limit of a run")
    algorithms: list[Any] = setting(..., "the methods", min_length=1)
    problems: list[Any] = setting(..., "the problems", min_length=1)


class _ScaledBudget(Parameters):
    per_variable: float = setting(..., "evaluations a variable", gt=0, le=1e9)


class _SeedCount(Parameters):
    seeds: int = setting(..., "seeds 1 to this", ge=1, le=limits.RUNS)


def read_study(given: Path | Mapping[str, Any]) -> Study:
    """Every mistake that can be found without running is raised here, with its place."""
    source = DictSource(given) if isinstance(given, Mapping) else JobSource(given)
    with source.at():
        if not isinstance(source.data, dict):
            raise InputError("a job file needs the keys algorithms and problems")
        job = quoted.checked(Job, source.data)
        quoted.checked(
            Settings,
            {"population": job.population, "evaluations": _budget(job, 1), "seconds": job.seconds},
        )
        Needs().overridden_by(job)
    with source.at("seeds"):
        seeds = _seeds(job.seeds)
    _require_few_enough(source, job, len(seeds))
    files = source.files
    methods, rows = _methods(source, job, files), _rows(source, job, files)
    runs: dict[str, RunSpec] = {}
    warnings: defaultdict[str, dict[str, None]] = defaultdict(dict)  # each with its problems
    for _, instance, _, _ in rows:
        for note in instance.problem.notes:
            warnings[note][instance.label] = None
    for (index, instance, settings, needs), method in itertools.product(rows, methods):
        with source.at("problems", index):
            for warning in check_run(method.algorithm, instance.problem.space, settings):
                warnings[warning][f"{instance.label} ({instance.problem.n_var})"] = None
        for seed in seeds:
            run = RunSpec(
                method,
                instance,
                settings.model_copy(update={"seed": seed, "overshoot": job.overshoot}),
                needs,
            )
            if run.run_id in runs:
                run = replace(run, twin=f"{method.label}/{instance.label}")
            runs[run.run_id] = run
    return Study(
        job.name or source.name,
        list(runs.values()),
        source.warnings + [_placed(w, list(p)) for w, p in warnings.items()],
        frozenset(files.modules),
    )


def _placed(warning: str, problems: list[str]) -> str:
    if len(problems) > 3:
        return f"{problems[0]} and {len(problems) - 1} more: {warning}"
    return f"{', '.join(problems)}: {warning}"


def _require_few_enough(source: Source, job: Job, n_seeds: int) -> None:
    """Counts the runs before any is made."""
    n_runs = n_seeds
    for key, parse in (
        ("algorithms", entries.algorithm_entry),
        ("problems", entries.problem_entry),
    ):
        n_points = 0
        for index, given in enumerate(getattr(job, key)):
            with source.at(key, index):
                n_points += parse(given).n_points()
        n_runs *= n_points
    if n_runs > limits.RUNS:
        raise InputError(
            f"{source.path} asks for {n_runs:,} runs, about {n_runs / 5000:,.0f} GB of results, "
            f"and the limit is {limits.RUNS:,}; split the job"
        )


def _seeds(given: Any) -> range | list[int]:
    if not isinstance(given, list):
        return range(1, quoted.checked(_SeedCount, {"seeds": given}).seeds + 1)
    seeds = [quoted.checked(Settings, {"seed": seed, "evaluations": 1}).seed for seed in given]
    if not seeds or len(set(seeds)) < len(seeds):
        raise InputError("list at least one seed, and each only once")
    return seeds


def _budget(holder: Job | entries.ProblemEntry, n_var: int) -> Any:
    if not isinstance(holder.evaluations, dict):
        return holder.evaluations
    try:
        return math.ceil(
            round(quoted.checked(_ScaledBudget, holder.evaluations).per_variable * n_var, 6)
        )
    except ParameterError as error:
        raise ParameterError(str(error), "evaluations") from None


def _methods(source: Source, job: Job, files: UserFiles) -> list[Method]:
    by_label: dict[str, Method] = {}
    for index, given in enumerate(job.algorithms):
        with source.at("algorithms", index):
            for method in entries.methods(entries.algorithm_entry(given), files):
                if by_label.setdefault(method.label, method) is not method:
                    raise InputError(
                        f"duplicate label {method.label!r}; remove the entry or give it its own "
                        "label"
                    )
    return list(by_label.values())


def _rows(
    source: Source, job: Job, files: UserFiles
) -> list[tuple[int, Instance, Settings, Needs]]:
    """Each problem instance with its entry's number and what that entry may override."""
    rows = {}
    for index, given in enumerate(job.problems):
        with source.at("problems", index):
            for_factory = entries.keys_for_factory(entries.problem_entry(given), files)
            source.warnings += [
                f"{key} beside {given['name']} is passed to that function, which takes it; give "
                f"the function's value under params, and {key} beside the name applies to the runs"
                for key in for_factory
            ]
            entry = entries.problem_entry(given, for_factory)
            needs = Needs().overridden_by(job).overridden_by(entry)
            for instance in entries.instances(entry, files):
                n_var, n_obj = instance.problem.n_var, instance.problem.n_obj
                population = job.population if entry.population is None else entry.population
                budget = _budget(job if entry.evaluations is None else entry, n_var)
                seconds = job.seconds if entry.seconds is None else entry.seconds
                settings = quoted.checked(
                    Settings, {"population": population, "evaluations": budget, "seconds": seconds}
                )
                if (start := job.start if entry.start is None else entry.start) is not None:
                    instance = _starting_from(start, instance, settings, source)
                key = (instance.label, n_var, n_obj, settings.population, settings.evaluations)
                if key in rows:
                    raise InputError(
                        f"duplicate problem {instance.label!r} with {n_var} variables; remove it "
                        "or give it its own label"
                    )
                rows[key] = (index, instance, settings, needs)
    return list(rows.values())


def _starting_from(given: Any, instance: Instance, settings: Settings, source: Source) -> Instance:
    """`given` is a file or, in a dict, the solutions themselves."""
    if isinstance(given, str):
        file = source.files.folder / Path(given).expanduser()
        given, notes = read_solutions(file, instance.problem.n_var, instance.problem.variable_names)
        source.warnings += [f"{file}: {note}" for note in notes]
    start = checked_start(given, instance.problem.space, settings)
    identity = digest([instance.identity, fingerprint(start + 0.0).digest])
    return replace(instance, identity=identity, start=start)
