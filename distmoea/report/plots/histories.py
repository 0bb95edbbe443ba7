"""What happened in the course of the runs on one problem."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from distmoea.report.comparison import TITLES, Comparison, Row
from distmoea.report.plots import style
from distmoea.report.plots.style import Plot
from distmoea.report.selection import median_run

_BAND = "Medians, with the band between the quartiles."
_MOST_COLUMNS = 500


def history_plots(comparison: Comparison, row: Row) -> Iterator[Plot]:
    parts = comparison.results._parts
    histories = {
        label: [parts.run("history", run_id) for run_id in runs.run_id]
        for label in comparison.labels
        if (runs := comparison.runs.get((row, label))) is not None
        and runs.evaluations.notna().all()
    }
    if histories:
        yield _convergence(comparison, row, histories)
        yield from _sparsity(comparison, row, histories)
        yield from _transfer(comparison, row, histories)


def _convergence(comparison: Comparison, row: Row, histories: dict[str, list[Any]]) -> Plot:
    indicator = comparison.main_indicator[row]
    figure, (axes,) = style.new_figure()
    style.add_legend(figure, _bands(axes, comparison, histories, indicator))
    if indicator == "igd":
        style.value_axis(axes, "IGD")
    axes.set_ylabel(TITLES[indicator])
    return Plot("convergence", comparison.heading(row), f"Convergence. {_BAND}", figure)


def _sparsity(comparison: Comparison, row: Row, histories: dict[str, list[Any]]) -> Iterator[Plot]:
    runs = {label: comparison.runs[row, label] for label in histories}
    if not any(group.nonzero_ratio.min() < 0.9 for group in runs.values()):
        return
    figure, (curves, usage) = style.new_figure(2)
    style.add_legend(figure, _bands(curves, comparison, histories, "nonzero_ratio"))
    curves.set(ylabel="non-zero ratio", ylim=(0, 1.03))
    shares = []
    for group in runs.values():
        X, _ = comparison.results._solutions(median_run(group)["run_id"])
        on = np.bincount(X.columns, minlength=row.n_var) / max(len(X), 1)
        bins = np.array_split(on, min(row.n_var, _MOST_COLUMNS))
        shares.append([part.mean() for part in bins])
    extent = (0.5, row.n_var + 0.5, len(shares) - 0.5, -0.5)
    image = usage.imshow(
        shares, "Blues", aspect="auto", interpolation="nearest", vmin=0, vmax=1, extent=extent
    )
    usage.hlines(np.arange(len(shares) - 1) + 0.5, *extent[:2], "white", linewidth=3)
    usage.set_yticks(range(len(shares)), [style.literal(comparison.title(one)) for one in runs])
    usage.set_xlabel("variable")
    figure.colorbar(image, label="share of solutions with it on")
    caption = "The non-zero ratio, and which variables are on at the end of the median run."
    yield Plot("sparsity", comparison.heading(row), caption, figure)


def _transfer(comparison: Comparison, row: Row, histories: dict[str, list[Any]]) -> Iterator[Plot]:
    def has(runs: list[Any], task: str) -> bool:
        column = f"{task}_transfer_probability"
        return column in runs[0].column_names and runs[0][column].null_count < len(runs[0])

    tasks = {
        label: [t for t in ("mask", "real") if has(runs, t)] for label, runs in histories.items()
    }
    for label in [label for label in tasks if tasks[label]][:2]:
        figure, (odds, rebuilds) = style.new_figure(2)
        entries = [(f"{task} task", style.line_style(i)) for i, task in enumerate(tasks[label])]
        for task, (_, look) in zip(tasks[label], entries, strict=True):
            _band(odds, histories[label], f"{task}_transfer_probability", look)
            _band(rebuilds, histories[label], f"{task}_rebuilds", look)
        odds.set(ylabel="transfer probability", ylim=(0, 1))
        rebuilds.set_ylabel("rebuilds so far")
        rebuilds.locator_params(axis="y", integer=True)
        style.add_legend(figure, entries)
        caption = f"Knowledge transfer in {comparison.title(label)}. {_BAND}"
        yield Plot("transfer", comparison.heading(row), caption, figure)


def _bands(
    axes: Axes, comparison: Comparison, histories: dict[str, list[Any]], column: str
) -> list[tuple[str, dict[str, Any]]]:
    entries = [(label, style.line_style(comparison.labels.index(label))) for label in histories]
    for label, look in entries:
        _band(axes, histories[label], column, look)
    return [(comparison.title(label), look) for label, look in entries]


def _band(axes: Axes, runs: list[Any], column: str, look: dict[str, Any]) -> None:
    counts = [run["evaluations"].to_numpy() for run in runs]
    grid = np.linspace(max(at[0] for at in counts), max(at[-1] for at in counts), 51)
    curves = [
        np.interp(grid, at, run[column].to_numpy()) for at, run in zip(counts, runs, strict=True)
    ]
    low, middle, high = pd.DataFrame(curves).quantile([0.25, 0.5, 0.75]).to_numpy()
    axes.fill_between(grid, low, high, color=look["color"], alpha=0.2, linewidth=0)
    axes.plot(grid, middle, marker="o" if grid[0] == grid[-1] else "", **look)
    style.evaluations_axis(axes)
