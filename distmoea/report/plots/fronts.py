"""Where the runs on one problem ended, in objective space."""

from collections.abc import Iterator
from typing import Any

import moocore
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from distmoea.kernels.arrays import Floats
from distmoea.report.comparison import Comparison, Row
from distmoea.report.plots import style
from distmoea.report.plots.style import Plot
from distmoea.report.selection import median_run
from distmoea.store.results import read_front
from distmoea.store.true_fronts import true_front

_MOST_PANELS = 12
_GREY = "0.65"


def front_plots(comparison: Comparison, row: Row) -> Iterator[Plot]:
    groups = {
        label: runs[runs.n_solutions > 0]
        for label in comparison.labels
        if (runs := comparison.runs.get((row, label))) is not None and runs.n_solutions.any()
    }
    if not groups:
        return
    front = true_front(comparison.results.folder, next(iter(groups.values())).iloc[0].to_dict())
    parts = comparison.results._parts
    medians = {
        label: read_front(parts, median_run(runs)["run_id"], row.n_obj)
        for label, runs in list(groups.items())[:_MOST_PANELS]
    }
    yield _median_fronts(comparison, row, medians, front)
    if row.n_obj == 2:
        sets = {
            label: [read_front(parts, run_id, 2) for run_id in runs.run_id]
            for label, runs in groups.items()
        }
        yield _attainment(comparison, row, sets, front)


def _median_fronts(
    comparison: Comparison, row: Row, medians: dict[str, Floats], front: Floats | None
) -> Plot:
    n_columns = 2 if len(medians) == 4 else min(len(medians), 3)
    options = (
        {"subplot_kw": {"projection": "3d"}} if row.n_obj == 3 else {"sharex": True, "sharey": True}
    )
    figure, panels = style.new_figure(row, n_columns, -(-len(medians) // n_columns), **options)
    draw = {2: _plane, 3: _space}.get(row.n_obj, _parallel)
    for axes, (label, F) in zip(panels, medians.items(), strict=False):
        draw(axes, F, front, style.line_style(comparison.labels.index(label))["color"])
        axes.set_title(style.literal(label))
        if row.n_obj == 3:
            axes.auto_scale_xyz(*np.vstack(list(medians.values())).T, had_data=True)
        elif len(medians) == len(panels):
            axes.label_outer()
    for unused in panels[len(medians) :]:
        unused.remove()
    caption = "The median run's front" + (
        "." if front is None else ", over the true front in grey."
    )
    return Plot("front", str(row), caption, figure)


def _thinned(front: Floats, count: int) -> Floats:
    return front[np.random.default_rng(0).permutation(len(front))[:count]]


def _plane(axes: Any, F: Floats | None, front: Floats | None, colour: str) -> None:
    if front is not None:
        points = front[front[:, 0].argsort()][:: 1 + len(front) // 2500]
        # The pieces of a broken front are not joined.
        steps = np.diff(points[:, 0])
        breaks = np.flatnonzero(steps > 0.03 * np.ptp(points[:, 0])) + 1
        axes.plot(*np.insert(points, breaks, np.nan, axis=0).T, color=_GREY, linewidth=1.2)
    if F is not None:
        axes.plot(
            *F.T, "o", color=colour, markersize=2.5, markerfacecolor="none", markeredgewidth=0.7
        )
    axes.set(xlabel="$f_1$", ylabel="$f_2$")


def _space(axes: Any, F: Floats, front: Floats | None, colour: str) -> None:
    if front is not None:
        axes.plot(*_thinned(front, 2500).T, ".", color="0.78", markersize=1.5, rasterized=True)
    axes.plot(*F.T, "o", color=colour, markersize=2.5)
    axes.view_init(25, 40)
    axes.set_box_aspect(None, zoom=0.82)
    axes.tick_params(labelsize=7, pad=-2)
    for m, axis in enumerate((axes.xaxis, axes.yaxis, axes.zaxis), start=1):
        axis.set_major_locator(MaxNLocator(3))
        axis.set_label_text(f"$f_{m}$")
        axis.labelpad = -6


def _parallel(axes: Any, F: Floats, front: Floats | None, colour: str) -> None:
    positions = np.arange(1, F.shape[1] + 1)
    if front is not None:
        axes.fill_between(positions, front.min(axis=0), front.max(axis=0), color="0.88")
    lines = [np.column_stack([positions, values]) for values in F]
    axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.5, alpha=0.6))
    axes.autoscale()
    axes.set(xlabel="objective", ylabel="value")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _attainment(
    comparison: Comparison, row: Row, sets: dict[str, list[Floats]], front: Floats | None
) -> Plot:
    figure, (axes,) = style.new_figure(row)
    _plane(axes, None, front, _GREY)
    entries = [(label, style.line_style(comparison.labels.index(label))) for label in sets]
    corner = np.vstack([F for runs in sets.values() for F in runs]).max(axis=0)
    for label, look in entries:
        numbers = np.repeat(np.arange(len(sets[label])), [len(F) for F in sets[label]])
        levels = [100 / len(sets[label]), 50, 100]
        best, median, worst = (
            moocore.eaf(np.vstack(sets[label]), numbers, percentiles=[level])[:, :2]
            for level in levels
        )
        outline = np.vstack([_staircase(best, corner), _staircase(worst, corner)[::-1]])
        axes.fill(*outline.T, color=look["color"], alpha=0.2, linewidth=0)
        axes.plot(*_staircase(median, corner).T, **look | {"linewidth": 1})
    style.add_legend(figure, entries + [("true front", {"color": _GREY})] * (front is not None))
    caption = "Attainment surfaces: what half the runs reach, within what the best and all reach."
    return Plot("attainment", str(row), caption, figure)


def _staircase(points: Floats, corner: Floats) -> Floats:
    x, y = points[points[:, 0].argsort()].T
    return np.column_stack([np.append(x.repeat(2), corner[0]), np.append(corner[1], y.repeat(2))])
