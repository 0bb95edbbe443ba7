"""A report says better, best or first only as far as its figures bear that out."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from distmoea.report import tables
from distmoea.report.comparison import Comparison, ReportOptions
from distmoea.report.plots import overviews

LOW, MIDDLE, HIGH = (start + np.arange(5.0) for start in (1, 11, 21))
FAILED = None


def compare(*problems, indicator="igd", **options):
    """Each problem maps labels to the values of their runs."""
    runs = [
        {"label": label, "problem_label": f"p{number}", "n_obj": 2, "n_var": 9, "population": 10}
        | {"budget": 100, "status": "failed" if value is FAILED else "finished", "igd": 1.0}
        | {"ended_by": "evaluations", indicator: value}
        for number, problem in enumerate(problems)
        for label, values in problem.items()
        for value in values
    ]
    results = SimpleNamespace(runs=pd.DataFrame(runs), _manifest={})
    return Comparison(results, ReportOptions(**options))


def bold(table):
    return [cell.text for row in table.rows for cell in row if cell.best]


def test_the_non_zero_ratio_has_no_better_direction():
    problem = {"too sparse": [0.055] * 6, "right": [0.1] * 6}
    comparison = compare(problem, indicator="nonzero_ratio", effect_size=True)
    table = tables.indicator_table(comparison, "nonzero_ratio")
    assert table.caption.endswith("neither direction is better")
    (row,) = table.rows
    assert [cell.text.split()[::2] for cell in row[3:]] == [["5.500e-2"], ["1.000e-1"]]
    assert not bold(table)
    assert not table.notes
    figures = comparison.tidy().query("indicator == 'nonzero_ratio'")
    assert figures[["best", "verdict"]].to_numpy().tolist() == [[False, ""]] * 2
    assert figures[["p", "a12"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        ({"a": LOW[:3], "b": HIGH[:3]}, "no verdict: too few seeds"),
        ({"a": LOW, "b": LOW + 0.5, "c": HIGH}, "not ahead of b"),
        ({"a": LOW, "b": LOW, "c": HIGH}, "not ahead of b"),
        ({"a": [*LOW, FAILED], "b": HIGH}, "no verdict: runs failed or are missing"),
        ({"a": LOW, "b": [*HIGH, np.nan]}, "no verdict: runs failed or are missing"),
        ({"a": LOW, "b": [FAILED] * 5}, "no verdict: runs failed or are missing"),
        ({"a": [0.3] * 5, "b": [0.1 + 0.2] * 5}, "nothing to tell apart"),
        ({"a": LOW}, "nothing to tell apart"),
    ],
)
def test_a_win_needs_a_verdict_against_every_rival(problem, reason):
    table = tables.winners_table(compare(problem, {"a": HIGH, "b": LOW}))
    assert table.caption == "Who won where, of 2 problems: b on 1; no winner on 1"
    assert [(row[3].text, row[5].text) for row in table.rows] == [
        ("nobody", reason),
        ("b", "ahead of all others"),
    ]
    assert bold(table) == ["b"]


def test_bold_needs_all_runs_and_is_explained_where_it_is_no_win():
    def table_of(a):
        return tables.indicator_table(compare({"a": a, "b": MIDDLE}), "igd")

    assert not bold(table_of([1.0, FAILED, FAILED]))
    for a, is_explained in ((LOW, False), (LOW[:1], True), (MIDDLE - 0.5, True)):
        assert table_of(a).rows[0][3].best
        assert any(note.startswith("Bold") for note in table_of(a).notes) == is_explained


@pytest.mark.parametrize(
    ("orders", "first", "note", "bars"),
    [
        (["abc"] * 4, [], "No test", []),
        (
            ["abc", "bca", "cab", "abc", "acb"],
            [],
            "Friedman p = 0.549: the ranks do not",
            [[1.6, 2.2]],
        ),
        (["abc"] * 5, [], "Friedman p = 0.00674; Nemenyi", [[1, 2], [2, 3]]),
        (["abc"] * 12, ["1.00"], "Friedman p = 6.14e-06", []),
        (["ab"] * 5, [], "Sign test p = 0.0625: the ranks do not", [[1, 2]]),
        (["ab"] * 6, ["1.00"], "Sign test p = 0.0312.", []),
    ],
)
def test_a_first_rank_needs_a_significant_lead(orders, first, note, bars):
    comparison = compare(*(dict(zip(order, (LOW, MIDDLE, HIGH), strict=False)) for order in orders))
    table = tables.ranks_table(comparison, "igd")
    assert bold(table) == first
    assert table.notes[0].startswith(note)
    plots = overviews.critical_differences(comparison)
    lines = [line for plot in plots for line in plot.figure.axes[0].lines]
    assert [list(line.get_xdata()) for line in lines if line.get_linewidth() == 3] == bars


def test_two_methods_have_one_p_value():
    table = tables.ranks_table(compare(*[{"a": LOW, "b": HIGH}] * 6), "igd")
    assert [row[2].text for row in table.rows] == ["0.0312", ""]
