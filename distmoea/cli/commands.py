"""The commands and their options. Each imports what it needs, so that help is quick."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

import distmoea

app = typer.Typer(
    help="Benchmark large-scale and sparse multi-objective optimisers.",
    epilog="Start with: distmoea init",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)

Folder = Annotated[Path, Argument(metavar="DIR", help="A results folder.")]
Label = Annotated[str | None, Option(help="The method's label.")]
Problem = Annotated[str | None, Option(help="The problem's name or label.")]
Variables = Annotated[int | None, Option(help="The problem's number of variables.")]
Objectives = Annotated[int | None, Option(help="The problem's number of objectives.")]


def _command(name: str, example: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return app.command(name, epilog=f"\b\nExample:\n  distmoea {name} {example}")


@app.callback(invoke_without_command=True)
def _version(
    version: Annotated[bool, Option("--version", help="Print the version.")] = False,
) -> None:
    if version:
        print(distmoea.__version__)
        raise typer.Exit


@_command("init", "my-study --papers")
def init(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Where to write them.")] = Path(),
    examples: Annotated[bool, Option("--examples", help="Add all examples and suites.")] = False,
    papers: Annotated[bool, Option("--papers", help="Add the five papers' jobs.")] = False,
    cluster: Annotated[bool, Option("--cluster", help="Add the files for clusters.")] = False,
) -> None:
    """Write a first job, and an example of your own code. Overwrites nothing."""
    from distmoea.cli import shipped

    parts = {"examples": examples, "papers": papers, "cluster": cluster}
    shipped.init(folder.expanduser(), [part for part, is_wanted in parts.items() if is_wanted])


@_command("run", "jobs/quickstart.yaml --workers 2")
def run(
    job: Annotated[Path, Argument(help="A job file.")],
    out: Annotated[Path | None, Option(help="The results folder. [default: results/NAME]")] = None,
    workers: Annotated[int | None, Option(help="Runs at a time. [default: one a CPU]")] = None,
    address: Annotated[
        str | None, Option(help="A Ray cluster: auto or HOST:PORT. [default: a private local Ray]")
    ] = None,
    placement: Annotated[
        Literal["auto", "packed", "spread"],
        Option(help="Whether a run's populations share one actor or have one each."),
    ] = "auto",
    checkpoint_seconds: Annotated[float, Option(help="Time between checkpoints of a run.")] = 60,
    retries: Annotated[int, Option(help="Restarts of a run without progress.")] = 3,
    wait_seconds: Annotated[float, Option(help="How long to wait for nodes or disk space.")] = 600,
    dry_run: Annotated[bool, Option("--dry-run", help="Check the job; estimate its cost.")] = False,
) -> None:
    """Make the runs of a job file that are not finished yet. Exits with 1 if any fails."""
    from distmoea.cli.study import run_job

    options = {
        "workers": workers,
        "address": address,
        "placement": placement,
        "checkpoint_seconds": checkpoint_seconds,
        "retries": retries,
        "wait_seconds": wait_seconds,
    }
    raise typer.Exit(run_job(job, out, options, dry_run))


@_command("status", "results/quickstart")
def status(folder: Folder) -> None:
    """Show what is finished, running and failed, on how many nodes, and the time left."""
    from distmoea.cli.status import show_status

    show_status(folder)


@_command("solve", "sparseea smop1 --n-var 1000 --out best.csv")
def solve(
    algorithm: Annotated[str, Argument(help="A name from `list`, or FILE.py:NAME.")],
    problem: Annotated[str, Argument(help="A name from `list`, or FILE.py:NAME.")],
    n_var: Annotated[str | None, Option(metavar="N", help="Variables.")] = None,
    n_obj: Annotated[str | None, Option(metavar="N", help="Objectives.")] = None,
    evaluations: Annotated[
        str | None, Option(metavar="N", help="The budget. [default: 100 a variable]")
    ] = None,
    population: Annotated[str, Option(metavar="N", help="Solutions in a population.")] = "100",
    seed: Annotated[str, Option(metavar="N", help="The same seed gives the same result.")] = "1",
    param: Annotated[
        list[str] | None, Option(metavar="KEY=VALUE", help="A parameter of the algorithm.")
    ] = None,
    problem_param: Annotated[
        list[str] | None, Option(metavar="KEY=VALUE", help="A parameter of the problem.")
    ] = None,
    out: Annotated[Path | None, Option(help="Save the solutions to a .csv or .npz file.")] = None,
) -> None:
    """Make one run in this process, without Ray or MLflow."""
    from distmoea.cli.solve import assignments, numbers, solve_one

    problem_params = assignments(problem_param) | numbers(n_var=n_var, n_obj=n_obj)
    settings = numbers(evaluations=evaluations, population=population, seed=seed)
    solve_one(algorithm, assignments(param), problem, problem_params, settings, out)


@_command("list", "slmo-emt")
def list_(name: Annotated[str | None, Argument(help="An algorithm or a problem.")] = None) -> None:
    """List the algorithms and problems, or describe one."""
    from distmoea.cli.catalogue import describe, list_all

    describe(name) if name else list_all()


@_command("help", "job-files")
def help_(topic: Annotated[str | None, Argument(help="A page of the manual.")] = None) -> None:
    """List the pages of the manual, or print one."""
    from distmoea.cli.shipped import show_page

    show_page(topic)


@_command("report", "results/quickstart --against sparseea --holm")
def report(
    folder: Folder,
    against: Annotated[
        str | None, Option(help="The label that others are tested against. [default: the last]")
    ] = None,
    statistic: Annotated[
        Literal["mean", "median"], Option(help="mean (std) or median (IQR).")
    ] = "mean",
    alpha: Annotated[float, Option(help="The significance level.")] = 0.05,
    holm: Annotated[bool, Option("--holm", help="Correct each row's tests together.")] = False,
    effect_size: Annotated[bool, Option("--effect-size", help="Show A12 in each cell.")] = False,
    vector: Annotated[Literal["pdf", "svg"], Option(help="Plots are this and PNG.")] = "pdf",
    plots: Annotated[int, Option(help="The most problems that get plots of their own.")] = 8,
    brief: Annotated[bool, Option("--brief", help="Print only the report's path.")] = False,
) -> None:
    """Write tables, statistics, plots and one HTML page to DIR/report, and log them to MLflow."""
    from distmoea.cli.report import report_on

    options = {"against": against, "statistic": statistic, "alpha": alpha, "holm": holm}
    report_on(
        folder, options | {"effect_size": effect_size, "vector": vector, "plots": plots}, brief
    )


@_command("export", "results/quickstart best.csv --label sparseea --problem smop1")
def export(
    folder: Folder,
    out: Annotated[Path, Argument(help="A .csv or .npz file.")],
    run_id: Annotated[str | None, Option("--run", help="The run's id.")] = None,
    label: Label = None,
    problem: Problem = None,
    n_var: Variables = None,
    n_obj: Objectives = None,
    seed: Annotated[int | None, Option(help="The run's seed. [default: the median run]")] = None,
) -> None:
    """Save the solutions of one run, chosen by its id or by as many options as it takes."""
    from distmoea.cli.report import export_run

    wanted = {"run_id": run_id, "label": label, "problem": problem, "seed": seed}
    export_run(folder, out, wanted | {"n_var": n_var, "n_obj": n_obj})


@_command("import", "results/quickstart PlatEMO/Data")
def import_(
    folder: Folder,
    files: Annotated[
        list[Path], Argument(help="PlatEMO's Data folder or its files, or files of objectives.")
    ],
    label: Annotated[str | None, Option(help="The new column's name.")] = None,
    problem: Problem = None,
    n_var: Variables = None,
    n_obj: Objectives = None,
    population: Annotated[int | None, Option(help="The runs' population.")] = None,
    budget: Annotated[int | None, Option(help="The runs' evaluations.")] = None,
) -> None:
    """Add PlatEMO's results, or another program's fronts in the row that the options name."""
    from distmoea.cli.report import import_files

    row = {"problem": problem, "n_var": n_var, "n_obj": n_obj, "population": population}
    import_files(folder, files, label, row | {"budget": budget})


@_command("query", 'results/quickstart "select label, median(igd) from runs group by all"')
def query(
    folder: Folder,
    sql: Annotated[str, Argument(help="DuckDB SQL.")],
    form: Annotated[
        Literal["table", "csv", "json"], Option("--format", help="Of the output.")
    ] = "table",
) -> None:
    """Run SQL over the tables runs, history, fronts and solutions."""
    from distmoea.cli.output import print_frame

    print_frame(distmoea.load(folder).query(sql), form)


@_command("ui", "results/quickstart")
def ui(
    folder: Folder,
    port: Annotated[
        int | None, Option(min=1, max=65535, help="The server's port. [default: 5000 if free]")
    ] = None,
) -> None:
    """Serve the MLflow UI on this machine, and print the link to the runs table."""
    from distmoea.runtime.driver import messages
    from distmoea.store.tracking.mirror import Mirror
    from distmoea.store.tracking.ui import serve_ui

    with serve_ui(folder, port) as (link, server):
        print(f"Open {link}", flush=True)
        if server:
            print("Ctrl-C stops the server.", flush=True)
        mirror = Mirror(folder, wait=False)
        try:
            mirror.finish(messages())
        finally:
            mirror.abandon()
        if server:
            server.wait()
