"""`distmoea status`."""

import time
from datetime import timedelta
from pathlib import Path

import pandas as pd

from distmoea.cli.output import print_table
from distmoea.store.layout import SLOT
from distmoea.store.results import Results, load
from distmoea.store.status import Status, read_status

_SHOWN = 10
_STALE_SECONDS = 60


def show_status(folder: Path) -> None:
    results, status = load(folder), read_status(folder)
    running = status.running if status else []
    runs, n_planned = _latest_job(results)
    runs = runs[~runs.run_id.isin([run.run_id for run in running])]
    failed = runs[runs.status == "failed"]
    n_waiting = max(n_planned - len(runs) - len(running), 0)
    print(
        f"{results._manifest['name']}: {len(runs) - len(failed):,} finished, {len(running):,} "
        f"running, {len(failed):,} failed, {n_waiting:,} waiting"
    )
    print(_about_driver(status) if status else _without_driver(n_waiting + len(failed)))
    if running:
        longest_silent = sorted(running, key=lambda run: -run.silent_seconds)[:_SHOWN]
        rows = [[r.name, f"{r.progress:.0%}", _clock(r.silent_seconds)] for r in longest_silent]
        print_table([_heading("running", len(running)), "done", "silent for"], rows)
    if len(failed):
        print_table([_heading("failed", len(failed)), "error"], _failures(failed[:_SHOWN]))


def _latest_job(results: Results) -> tuple[pd.DataFrame, int]:
    """Its stored runs, and how many it has in all. The folder may hold other jobs too."""
    planned = {tuple(cell): count for *cell, count in results._manifest.get("planned", [])}
    runs = results.runs[results.runs.set_index(list(SLOT[:-1])).index.isin(planned)]
    if seeds := results._manifest.get("seeds"):
        runs = runs[runs.seed.isin(seeds)]
    return runs, sum(planned.values())


def _about_driver(status: Status) -> str:
    age = time.time() - status.written_at
    if age > _STALE_SECONDS:
        return f"That was {_clock(age)} ago; the driver on {status.host} may have stopped since."
    if not status.n_nodes:
        return f"The driver on {status.host} is starting, or finishing its records."
    left = "time left unknown" if (s := status.seconds_left) is None else f"{_clock(s)} left"
    return f"on {status.n_busy_nodes} of {status.n_nodes} node{'s' * (status.n_nodes > 1)}; {left}"


def _without_driver(n_open: int) -> str:
    return "No driver is at work; run the job again to go on." if n_open else "The study is done."


def _failures(runs: pd.DataFrame) -> list[list[str]]:
    return [
        [
            f"{run['label']} on {run['problem_label']} ({run['n_var']}), seed {run['seed']}",
            run["error"].strip().splitlines()[-1],
        ]
        for run in runs.to_dict("records")
    ]


def _heading(title: str, count: int) -> str:
    return title if count <= _SHOWN else f"{title} ({_SHOWN} of {count:,})"


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))
