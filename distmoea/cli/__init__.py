"""Private. The `distmoea` command. Each command imports what it needs, so that help is quick."""

import gc
import signal
import sys
import traceback
from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

import distmoea
from distmoea.core.errors import InputError, ObjectiveError

app = typer.Typer(
    help="Benchmark large-scale and sparse multi-objective optimisers.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)

Folder = Annotated[Path, Argument(metavar="DIR", help="A results folder.")]


@app.callback(invoke_without_command=True)
def _version(version: Annotated[bool, Option("--version", help="Print it.")] = False) -> None:
    if version:
        print(distmoea.__version__)
        raise typer.Exit


@app.command()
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


@app.command()
def status(folder: Folder) -> None:
    """Show what is finished, running and failed, on how many nodes, and the time left."""
    from distmoea.cli.status import show_status

    show_status(folder)


@app.command()
def solve(
    algorithm: str,
    problem: str,
    n_var: Annotated[str | None, Option(metavar="N", help="Variables.")] = None,
    n_obj: Annotated[str | None, Option(metavar="N", help="Objectives.")] = None,
    evaluations: Annotated[
        str | None, Option(metavar="N", help="The budget. [default: 100 a variable]")
    ] = None,
    population: Annotated[str, Option(metavar="N")] = "100",
    seed: Annotated[str, Option(metavar="N")] = "1",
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


@app.command("list")
def list_(name: Annotated[str | None, Argument(help="An algorithm or a problem.")] = None) -> None:
    """List the algorithms and problems, or describe one."""
    from distmoea.cli.catalogue import describe, list_all

    describe(name) if name else list_all()


@app.command()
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


@app.command()
def export(
    folder: Folder,
    out: Annotated[Path, Argument(help="A .csv or .npz file.")],
    run_id: Annotated[str | None, Option("--run", help="The run's id.")] = None,
    label: str | None = None,
    problem: str | None = None,
    n_var: int | None = None,
    n_obj: int | None = None,
    seed: Annotated[int | None, Option(help="[default: the median run]")] = None,
) -> None:
    """Save the solutions of one run, chosen by its id or by as many options as it takes."""
    from distmoea.cli.report import export_run

    wanted = {"run_id": run_id, "label": label, "problem": problem, "seed": seed}
    export_run(folder, out, wanted | {"n_var": n_var, "n_obj": n_obj})


@app.command("import")
def import_(
    folder: Folder,
    files: Annotated[
        list[Path], Argument(help="PlatEMO's Data folder or its files, or files of objectives.")
    ],
    label: Annotated[str | None, Option(help="The new column's name.")] = None,
    problem: str | None = None,
    n_var: int | None = None,
    n_obj: int | None = None,
    population: int | None = None,
    budget: int | None = None,
) -> None:
    """Add PlatEMO's results, or another program's fronts in the row that the options name."""
    from distmoea.cli.report import import_files

    row = {"problem": problem, "n_var": n_var, "n_obj": n_obj, "population": population}
    import_files(folder, files, label, row | {"budget": budget})


@app.command()
def query(
    folder: Folder,
    sql: Annotated[str, Argument(help="DuckDB SQL.")],
    form: Annotated[Literal["table", "csv", "json"], Option("--format")] = "table",
) -> None:
    """Run SQL over the tables runs, history, fronts and solutions."""
    from distmoea.cli.output import print_frame

    print_frame(distmoea.load(folder).query(sql), form)


@app.command()
def ui(
    folder: Folder,
    port: Annotated[int | None, Option(min=1, max=65535, help="[default: 5000 if free]")] = None,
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


def main() -> None:
    # Being told to end unwinds like Ctrl-C does, so that what was started is stopped.
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, lambda received, _: sys.exit(128 + received))
    # A third of a short command's time went into searching the imported modules for garbage.
    gc.set_threshold(100_000)
    try:
        app(prog_name="distmoea")
    except (InputError, OSError) as error:
        if isinstance(error, ObjectiveError) and error.__cause__:
            traceback.print_exception(error.__cause__)
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()
