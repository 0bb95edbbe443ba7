"""`distmoea run`."""

from operator import itemgetter
from pathlib import Path
from typing import Any

from distmoea.algorithms import ALGORITHMS
from distmoea.cli.output import command
from distmoea.problems import PROBLEMS
from distmoea.store.layout import ROW_KEY, SLOT
from distmoea.store.results import Results
from distmoea.study.job import read_study
from distmoea.study.spec import Study

_EXAMPLE_QUERY = "select label, problem, median(igd), median(seconds) from runs group by all"
_MOST_ROWS = 200
_UNITS = (("hours", 3600), ("minutes", 60), ("s", 1))


def run_job(job: Path, out: Path | None, options: dict[str, Any], dry_run: bool) -> int:
    """Returns the exit status."""
    study = read_study(job)

    from distmoea.runtime import driver
    from distmoea.runtime.options import Options

    checked, folder = Options.checked("run", options), driver.results_folder(study, out)
    if dry_run:
        _print_plan(study, folder)
        return 0
    results = driver.execute(study, folder, checked, driver.messages())
    slots = {itemgetter(*SLOT)(run.describe()) for run in study.runs}
    runs = results.runs[results.runs.set_index(list(SLOT)).index.isin(slots)]
    _print_summary(results)
    for message, count in runs.warnings.dropna().value_counts().head(5).items():
        print(f"warning ({count} runs): {message}")
    print(f"\nResults are in {folder}. Next:")
    print(f"  {command('report', folder)}\n  {command('ui', folder)}")
    print(f"  {command('query', folder, _EXAMPLE_QUERY)}")
    if n_failed := (runs.status == "failed").sum():
        errors = "select label, problem, seed, error from runs where error is not null"
        print(f"\n{n_failed} of {len(runs)} runs failed; running the job again retries them. See:")
        print(f"  {command('query', folder, errors, '--format', 'csv')}")
    return 1 if n_failed else 0


def _print_plan(study: Study, folder: Path) -> None:
    runs = study.runs
    evaluations, costs = sum(run.settings.evaluations for run in runs), [run.cost for run in runs]
    print(f"{study.name}: {len(runs):,} runs, {evaluations:,} evaluations, into {folder}")
    estimate = f"about {_duration(sum(costs))} of CPU time; the longest run {_duration(max(costs))}"
    built_in = all(run.method.name in ALGORITHMS and run.instance.name in PROBLEMS for run in runs)
    print(estimate if built_in else f"{estimate}; not counting the time in your own code")
    print(f"the largest needs about {max(run.needed_bytes for run in runs) / 2**30:.1f} GB")
    for warning in study.warnings:
        print(f"warning: {warning}")


def _duration(seconds: float) -> str:
    """To two digits, which is more than an estimate deserves."""
    unit, length = next((u, n) for u, n in _UNITS if seconds >= 2 * n or n == 1)
    return f"{float(f'{seconds / length:.2g}'):,.10g} {unit}"


def _print_summary(results: Results) -> None:
    from distmoea.cli.report import show
    from distmoea.report.comparison import Comparison, ReportOptions
    from distmoea.report.tables import indicator_table

    if (n_rows := len(results.runs.drop_duplicates(list(ROW_KEY)))) > _MOST_ROWS:
        print(f"The results table has {n_rows:,} rows; see the report.")
    elif (results.runs.status == "finished").any():
        comparison = Comparison(results, ReportOptions())
        for indicator in dict.fromkeys(comparison.main_indicator.values()):
            show(indicator_table(comparison, indicator))
