"""A job file, validated whole and expanded into runs."""

import difflib
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from distmoea.core import limits
from distmoea.core.errors import InputError
from distmoea.core.parameters import Parameters, setting
from distmoea.core.run import Settings, check_run, checked_start
from distmoea.problems.data.solutions import read_solutions
from distmoea.study import entries, quoted
from distmoea.study.fingerprint import fingerprint
from distmoea.study.mistakes import Made, Mistakes
from distmoea.study.needs import Needs
from distmoea.study.objects import DictSource
from distmoea.study.source import JobSource
from distmoea.study.spec import Instance, Method, RunSpec, Study, digest
from distmoea.study.user_code import UserFiles, is_reference

Source = JobSource | DictSource
Entry = TypeVar("Entry", bound=entries.Entry)
_Row = tuple[int, Instance, Settings, Needs]

# A sweep repeats its mistake at every point, and need not be walked to its end.
_MOST_ERRORS = 20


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
    algorithms: list[Any] = setting([], "the methods", min_length=1)
    problems: list[Any] = setting([], "the problems", min_length=1)


class _ScaledBudget(Parameters):
    per_variable: float = setting(..., "evaluations a variable", gt=0, le=1e9)


class _SeedCount(Parameters):
    seeds: int = setting(..., "seeds 1 to this", ge=1, le=limits.RUNS)


def read_study(given: Path | Mapping[str, Any]) -> Study:
    """Every mistake that can be found without running is raised here, with its place."""
    source = DictSource(given) if isinstance(given, Mapping) else JobSource(given)
    mistakes, files = Mistakes(source.where), source.files
    job = _checked_job(source, mistakes)
    seeds = _seeds(job.seeds)
    algorithms = _entries(job.algorithms, "algorithms", entries.algorithm_entry, mistakes)
    problems = _entries(job.problems, "problems", partial(_problem_entry, source), mistakes)
    sizes = (sum(one.n_points() for one in part.values()) for part in (algorithms, problems))
    _require_few_enough(source, len(seeds) * math.prod(max(size, 1) for size in sizes))
    methods, rows = _methods(algorithms, files, mistakes), _rows(problems, job, source, mistakes)
    runs: dict[str, RunSpec] = {}
    warnings: defaultdict[str, dict[str, None]] = defaultdict(dict)  # each with its problems
    for _, instance, _, _ in rows:
        for note in instance.problem.notes:
            warnings[note][instance.label] = None
    for (index, instance, settings, needs), method in itertools.product(rows, methods):
        with mistakes.at("problems", index):
            for warning in check_run(method.algorithm, instance.problem.space, settings):
                warnings[warning][f"{instance.label} ({instance.problem.n_var})"] = None
        for seed in () if mistakes.places else seeds:
            run = RunSpec(
                method,
                instance,
                settings.model_copy(update={"seed": seed, "overshoot": job.overshoot}),
                needs,
            )
            if run.run_id in runs:
                run = replace(run, twin=f"{method.label}/{instance.label}")
            runs[run.run_id] = run
    mistakes.raise_any()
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


def _checked_job(source: Source, mistakes: Mistakes) -> Job:
    """With defaults in place of wrong values."""

    def make(data: dict[str, Any]) -> Job:
        job = quoted.checked(Job, data)
        _check_limits(job)
        with quoted.blaming("seeds"):
            _seeds(job.seeds)
        return job

    if not isinstance(source.data, dict):
        raise InputError(f"{source.path}: a job file needs the keys algorithms and problems")
    for key in ("algorithms", "problems"):
        if not difflib.get_close_matches(key, map(str, source.data)):  # else it is misspelt
            mistakes.note(InputError(f"{key} is required"))
    return mistakes.tried(make, source.data) or Job()


def _entries(
    listed: list[Any], key: str, parse: Callable[[dict[str, Any]], Entry], mistakes: Mistakes
) -> dict[int, Entry]:
    found = {}
    for index, given in enumerate(listed):
        with mistakes.at(key, index):
            if entry := mistakes.tried(parse, entries.as_mapping(given), key, index):
                found[index] = entry
    return found


def _problem_entry(source: Source, given: dict[str, Any]) -> entries.ProblemEntry:
    for_factory = entries.keys_for_factory(entries.problem_entry(given), source.files)
    source.warnings += [
        f"{key} beside {given['name']} is passed to that function, which takes it; give "
        f"the function's value under params, and {key} beside the name applies to the runs"
        for key in for_factory
    ]
    entry = entries.problem_entry(given, for_factory)
    _check_limits(entry)
    return entry


def _check_limits(holder: Job | entries.ProblemEntry) -> None:
    """As far as they can be without a problem."""
    stated = {"population": holder.population, "seconds": holder.seconds}
    stated["evaluations"] = _budget(holder, 1)
    given = {key: value for key, value in stated.items() if value is not None}
    quoted.checked(Settings, stated if isinstance(holder, Job) else {"evaluations": 1} | given)
    Needs().overridden_by(holder)


def _require_few_enough(source: Source, n_runs: int) -> None:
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
    with quoted.blaming("evaluations"):
        each = quoted.checked(_ScaledBudget, holder.evaluations).per_variable
    return math.ceil(round(each * n_var, 6))


def _made(
    make: Callable[..., Made], entry: entries.Entry, mistakes: Mistakes, *place: str | int
) -> Iterator[Made]:
    """What each point of `entry` stands for, until one is wrong; the others are still checked."""
    for name, params in entry.points():
        made = mistakes.tried(partial(make, name), params, *place)
        if made is not None and place not in mistakes.places:
            yield made
        # The user's code may take long to fail again.
        if mistakes.places[place] >= (1 if is_reference(name) else _MOST_ERRORS):
            return


def _methods(
    listed: dict[int, entries.AlgorithmEntry], files: UserFiles, mistakes: Mistakes
) -> list[Method]:
    by_label: dict[str, Method] = {}
    for index, entry in listed.items():
        make, place = partial(entries.method, entry, files), ("algorithms", index)
        for method in _made(make, entry, mistakes, *place):
            if by_label.setdefault(method.label, method) is not method:
                advice = "remove the entry or give it its own label"
                mistakes.note(InputError(f"duplicate label {method.label!r}; {advice}"), *place)
    return list(by_label.values())


def _rows(
    listed: dict[int, entries.ProblemEntry], job: Job, source: Source, mistakes: Mistakes
) -> list[_Row]:
    """Each problem instance with its entry's number and what that entry may override."""
    rows: dict[object, _Row] = {}
    for index, entry in listed.items():
        needs, place = Needs().overridden_by(job).overridden_by(entry), ("problems", index)
        make = partial(_instance, job, entry, source)
        for instance, settings in _made(make, entry, mistakes, *place):
            n_var, n_obj = instance.problem.n_var, instance.problem.n_obj
            key = (instance.label, n_var, n_obj, settings.population, settings.evaluations)
            if key in rows:
                twin = f"duplicate problem {instance.label!r} with {n_var} variables"
                mistakes.note(InputError(f"{twin}; remove it or give it its own label"), *place)
            rows[key] = (index, instance, settings, needs)
    return list(rows.values())


def _instance(
    job: Job, entry: entries.ProblemEntry, source: Source, name: str, params: dict[str, Any]
) -> tuple[Instance, Settings]:
    instance = entries.instance(entry, source.files, name, params)
    population = job.population if entry.population is None else entry.population
    budget = _budget(job if entry.evaluations is None else entry, instance.problem.n_var)
    seconds = job.seconds if entry.seconds is None else entry.seconds
    settings = quoted.checked(
        Settings, {"population": population, "evaluations": budget, "seconds": seconds}
    )
    if (start := job.start if entry.start is None else entry.start) is not None:
        instance = _starting_from(start, instance, settings, source)
    return instance, settings


def _starting_from(given: Any, instance: Instance, settings: Settings, source: Source) -> Instance:
    """`given` is a file or, in a dict, the solutions themselves."""
    if isinstance(given, str):
        file = source.files.folder / Path(given).expanduser()
        given, notes = read_solutions(file, instance.problem.n_var, instance.problem.variable_names)
        source.warnings += [f"{file}: {note}" for note in notes]
    start = checked_start(given, instance.problem.space, settings)
    identity = digest([instance.identity, fingerprint(start + 0.0).digest])
    return replace(instance, identity=identity, start=start)
