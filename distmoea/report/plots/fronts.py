"""Where the runs on one problem ended, in objective space."""

from collections.abc import Iterator

import moocore
import numpy as np

from distmoea.core.drawing import GREY, draw_front
from distmoea.core.objectives import Objectives
from distmoea.kernels.arrays import Floats
from distmoea.report.comparison import Comparison, Row
from distmoea.report.plots import style
from distmoea.report.plots.style import Plot
from distmoea.report.selection import median_run
from distmoea.store.results import objectives_of, read_front
from distmoea.store.true_fronts import true_front

_MOST_PANELS = 12


def front_plots(comparison: Comparison, row: Row) -> Iterator[Plot]:
    groups = {
        label: runs[runs.n_solutions > 0]
        for label in comparison.labels
        if (runs := comparison.runs.get((row, label))) is not None and runs.n_solutions.any()
    }
    if not groups:
        return
    first = next(iter(groups.values())).iloc[0].to_dict()
    front, objectives = true_front(comparison.results.folder, first), objectives_of(first)
    parts = comparison.results._parts
    medians = {
        label: read_front(parts, median_run(runs)["run_id"], row.n_obj)
        for label, runs in list(groups.items())[:_MOST_PANELS]
    }
    yield _median_fronts(comparison, row, medians, front, objectives)
    if row.n_obj == 2:
        sets = {
            label: [read_front(parts, run_id, 2) for run_id in runs.run_id]
            for label, runs in groups.items()
        }
        yield _attainment(comparison, row, sets, front, objectives)


def _median_fronts(
    comparison: Comparison,
    row: Row,
    medians: dict[str, Floats],
    front: Floats | None,
    objectives: Objectives,
) -> Plot:
    n_columns = 2 if len(medians) == 4 else min(len(medians), 3)
    options = (
        {"subplot_kw": {"projection": "3d"}} if row.n_obj == 3 else {"sharex": True, "sharey": True}
    )
    figure, panels = style.new_figure(n_columns, -(-len(medians) // n_columns), **options)
    for axes, (label, F) in zip(panels, medians.items(), strict=False):
        colour = style.line_style(comparison.labels.index(label))["color"]
        draw_front(axes, F, front, colour, objectives)
        axes.set_title(style.literal(comparison.title(label)))
        if row.n_obj == 3:
            axes.auto_scale_xyz(*np.vstack(list(medians.values())).T, had_data=True)
        elif len(medians) == len(panels):
            axes.label_outer()
    for unused in panels[len(medians) :]:
        unused.remove()
    caption = "The median run's front" + (
        "." if front is None else ", over the true front in grey."
    )
    return Plot("front", comparison.heading(row), caption, figure)


def _attainment(
    comparison: Comparison,
    row: Row,
    sets: dict[str, list[Floats]],
    front: Floats | None,
    objectives: Objectives,
) -> Plot:
    figure, (axes,) = style.new_figure()
    draw_front(axes, np.empty((0, 2)), front, GREY, objectives)
    sets = {label: list(map(objectives.flipped, runs)) for label, runs in sets.items()}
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
        axes.fill(*objectives.flipped(outline).T, color=look["color"], alpha=0.2, linewidth=0)
        axes.plot(*objectives.flipped(_staircase(median, corner)).T, **look | {"linewidth": 1})
    entries = [(comparison.title(label), look) for label, look in entries]
    style.add_legend(figure, entries + [("true front", {"color": GREY})] * (front is not None))
    caption = "Attainment surfaces: what half the runs reach, within what the best and all reach."
    return Plot("attainment", comparison.heading(row), caption, figure)


def _staircase(points: Floats, corner: Floats) -> Floats:
    x, y = points[points[:, 0].argsort()].T
    return np.column_stack([np.append(x.repeat(2), corner[0]), np.append(corner[1], y.repeat(2))])
