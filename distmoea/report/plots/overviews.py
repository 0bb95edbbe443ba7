"""Figures across problems: ranks, growth with the number of variables, and parameter sweeps."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from distmoea.report.comparison import TITLES, Comparison, Row
from distmoea.report.plots import style
from distmoea.report.plots.style import Plot
from distmoea.report.sources import published_name
from distmoea.report.statistics import LEAST_PROBLEMS, Friedman

_BARS = "Medians, with bars between the quartiles."


def critical_differences(comparison: Comparison) -> Iterator[Plot]:
    for indicator in dict.fromkeys(comparison.main_indicator.values()):
        test = comparison.friedman(indicator)
        if test is not None and len(test.scores) >= LEAST_PROBLEMS:
            names, alpha = list(map(comparison.title, comparison.labels)), comparison.options.alpha
            tests = "Friedman's and Nemenyi's tests" if len(names) > 2 else "the sign test"
            caption = f"Mean ranks. A bar joins methods that do not differ by {tests} at {alpha:g}."
            figure = _rank_diagram(names, test, alpha)
            plot = Plot("critical-difference", TITLES[indicator], caption, figure)
            yield plot.of(comparison, comparison.scores(indicator))


def _rank_diagram(labels: list[str], test: Friedman, alpha: float) -> Figure:
    order, k = test.mean_ranks.argsort(), len(labels)
    ranks, difference = test.mean_ranks[order], test.tied_within(alpha)
    reach = ranks.searchsorted(ranks + difference, "right") - 1
    bars = [(i, j) for i, j in enumerate(reach) if j > i and (i == 0 or j > reach[i - 1])]
    top, n_left = 0.6 + 0.4 * len(bars), (k + 1) // 2
    figure = Figure((6, 0.9 + 0.24 * (top + n_left)), layout="constrained")
    axes = figure.subplots()
    axes.set(
        xlim=(1, k), ylim=(top + n_left - 0.5, 0), yticks=[], xticks=range(1, k + 1, 1 + k // 20)
    )
    axes.xaxis.tick_top()
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    for place, index in enumerate(order):
        left = place < n_left
        depth, edge = top + (place if left else k - 1 - place), 1 if left else k
        axes.plot(
            [ranks[place]] * 2 + [edge], [0, depth, depth], "0.3", linewidth=0.8, clip_on=False
        )
        axes.annotate(
            f"{style.literal(labels[index])} ({ranks[place]:.2f})",
            (edge, depth),
            (-4 if left else 4, 0),
            textcoords="offset points",
            ha="right" if left else "left",
            va="center",
        )
    for number, (i, j) in enumerate(bars):
        axes.plot(ranks[[i, j]], [0.45 + 0.4 * number] * 2, "k", linewidth=3, clip_on=False)
    by_nemenyi = k > 2 and test.finds_difference(alpha)
    basis = f"critical difference {difference:.2f}" if by_nemenyi else f"p = {test.p:.3g}"
    axes.set_xlabel(f"mean rank ({basis})")
    axes.xaxis.set_label_position("top")
    return figure


def scaling(comparison: Comparison) -> Iterator[Plot]:
    families: defaultdict[Any, dict[int, Row]] = defaultdict(dict)
    for row in sorted(comparison.rows, key=lambda row: row.budget):  # the largest budget stands
        families[row.problem_label, row.n_obj, row.population][row.n_var] = row
    for (problem, n_obj, _), by_size in families.items():
        if len(by_size) < 2:
            continue
        sizes, title = sorted(by_size), f"{comparison.problem_title(problem)}, M = {n_obj}"
        figure, panels = style.new_figure(2)
        entries = [(label, style.marker_style(i)) for i, label in enumerate(comparison.labels)]
        for axes, column in zip(
            panels, (comparison.main_indicator[by_size[sizes[0]]], "seconds"), strict=True
        ):
            for label, look in entries:
                groups = [comparison.runs.get((by_size[size], label)) for size in sizes]
                _points(axes, sizes, groups, column, look)
            axes.set(xscale="log", xlabel="variables")
            axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
            axes.set_xticks([], minor=True)
            style.value_axis(axes, TITLES[column])
        style.add_legend(figure, [(comparison.title(label), look) for label, look in entries])
        plot = Plot("scaling", title, f"Quality and time by size. {_BARS}", figure)
        yield plot.of(comparison, by_size.values())


def sweeps(comparison: Comparison, rows: list[Row]) -> Iterator[Plot]:
    """One for each set of labels that differ in a single parameter."""
    families: defaultdict[Any, dict[Any, str]] = defaultdict(dict)
    for run in comparison.finished.drop_duplicates("label").to_dict("records"):
        params = json.loads(run["params"] or "{}")
        for key, value in params.items():
            others = json.dumps({name: params[name] for name in params if name != key})
            families[run["algorithm"], key, others][str(value)] = run["label"]
    indicator = comparison.main_indicator[rows[0]] if rows else "igd"
    rows = [row for row in rows if comparison.main_indicator[row] == indicator]
    for (algorithm, key, _), labels in families.items():
        if len(labels) < 2 or not rows:
            continue
        numbers = pd.to_numeric(pd.Series(list(labels), list(labels)), errors="coerce")
        is_numeric = numbers.notna().all()
        places = (
            numbers.sort_values() if is_numeric else pd.Series(range(len(labels)), list(labels))
        )
        figure, (axes,) = style.new_figure()
        entries = [(comparison.heading(row), style.marker_style(i)) for i, row in enumerate(rows)]
        for row, (_, look) in zip(rows, entries, strict=True):
            groups = [comparison.runs.get((row, labels[value])) for value in places.index]
            _points(
                axes,
                list(places),
                groups,
                indicator,
                look if is_numeric else look | {"linestyle": ""},
            )
        if not is_numeric:
            axes.set_xticks(list(places), map(style.literal, places.index))
            axes.margins(x=0.2)
        axes.set_xlabel(style.literal(key))
        style.value_axis(axes, TITLES[indicator])
        style.add_legend(figure, entries)
        subject = f"{published_name(algorithm)}, {key}"
        plot = Plot("sweep", subject, f"A parameter sweep. {_BARS}", figure)
        yield plot.of(comparison, rows)


def _points(
    axes: Axes, x: Sequence[float], groups: list[Any], column: str, look: dict[str, Any]
) -> None:
    quartiles = [
        [np.nan] * 3 if runs is None else runs[column].quantile([0.25, 0.5, 0.75])
        for runs in groups
    ]
    low, middle, high = np.array(quartiles, float).T
    axes.plot(x, middle, **look)
    axes.vlines(x, low, high, look["color"], linewidth=1)
