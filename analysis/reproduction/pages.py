"""The tables in the docs. Each stands between `<!-- KIND PAPER TABLE -->` and `<!-- end -->`."""

import math
import re
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

from analysis.markdown import table
from analysis.reproduction.comparison import INSTANCE, MOVED, NOMINAL, PaperTable, marks, tally
from analysis.reproduction.summary import ROOT
from distmoea.report.comparison import TITLES, sign
from distmoea.report.sources import published_name

PAGES = [ROOT / "docs" / name for name in ("reproduction.md", "reproduction-tables.md")]
_BLOCK = re.compile(r"^(<!-- (\w+)(.*) -->\n)(?s:.*?)(<!-- end -->)", re.MULTILINE)
_MARKS = {"impossible": "†", "constant multiple": "‡"}


def filled(text: str, runs: pd.DataFrame) -> str:
    def fill(block: re.Match[str]) -> str:
        opening, kind, names, end = block.groups()
        if kind == "variants":
            return f"{opening}\n{_variants(runs, *names.split())}\n\n{end}"
        tables = [
            PaperTable(runs, paper, int(number))
            for paper, number in re.findall(r"(\S+) (\d+)", names)
        ]
        return f"{opening}\n{_KINDS[kind](*tables)}\n\n{end}"

    return _BLOCK.sub(fill, text)


def _overview(*tables: PaperTable) -> str:
    def row(one: PaperTable) -> list[object]:
        places = {name: _place(ranks, one.paper) for name, ranks in one.rankings().items()}
        ratios = one.ratios()
        return [
            f"{published_name(one.paper)}, table {one.number}",
            TITLES[one.indicator].removesuffix(" in seconds"),
            len(one.shared),
            len(one.methods),
            *(places.get(name, "") for name in ("published", "ours", "moved")),
            f"{one.agreement():.2f}",
            _ratio(ratios[one.paper]),
            _ratio(ratios.drop(columns=one.paper)),
        ]

    names = ["paper", "of", "instances", "methods", "place, published", "ours", "moved"]
    return table([*names, "τ", "its ratio", "rivals' ratio"], map(row, tables))


def _place(ranks: pd.Series, method: str) -> str:
    tied = (ranks == ranks[method]).sum() > 1
    return f"{ranks.rank(method='min')[method]:.0f}{' (tied)' * int(tied)}"


def _ratio(ratios: pd.Series | pd.DataFrame) -> str:
    median = np.nanmedian(ratios.to_numpy())
    return f"{median:.2f}" if median >= 0.1 else f"{median:#.2g}"


def _ranks(one: PaperTable) -> str:
    rankings = one.rankings()
    columns = {
        name: [_bold(f"{rank:.2f}", rank == ranks.min()) for rank in ranks]
        for name, ranks in rankings.items()
    }
    ratios = {"ours / published": one.ratios()}
    if "moved" in rankings:
        ratios["moved / ours"] = one.ratios(MOVED)
    for name, frame in ratios.items():
        columns[name] = [_ratio(frame[method]) for method in one.methods]
    rows = sorted(
        zip(one.methods, *columns.values(), strict=True),
        key=lambda row: rankings["published"][row[0]],
    )
    return table(["method", *columns], rows)


def _tested(one: PaperTable) -> str:
    """All methods of the job with the paper's seeds, against its method and against ours."""
    runs, controls = one.with_papers_seeds(), (one.paper, "probe-emt")
    means = runs.pivot_table(one.indicator, INSTANCE, "method", "mean")
    ranks = (sign(one.indicator) * means).rank(axis=1).mean().sort_values(kind="stable")
    marked = [marks(runs, control, one.indicator) for control in controls]
    rows = (
        [method, f"{rank:.2f}", *(tally(frame[method]) for frame in marked)]
        for method, rank in ranks.items()
    )
    return table(["method", "mean rank", *(f"+/-/≈ against {name}" for name in controls)], rows)


def _variants(runs: pd.DataFrame, job: str, control: str) -> str:
    """The methods of `job` against `control`, which ran in its paper's comparison."""
    changed = runs[(runs.job == job) & ~runs.method.str.endswith("-emt")]  # hosts are no variants
    usual = runs[(runs.method == control) & ~runs.job.str.endswith((MOVED, NOMINAL))]
    both = pd.concat([changed, usual.merge(changed[INSTANCE].drop_duplicates())])
    means = both.pivot_table("igd", INSTANCE, "method", "mean")
    ratios, marked = means.div(means.pop(control), axis=0), marks(both, control, "igd")
    rows = (
        [f"`{name}`", *(f"{f(ratio):.2f}" for f in (stats.gmean, min, max)), tally(marked[name])]
        for name, ratio in ratios.items()
    )
    return table(["variant", f"IGD over {control}'s", "least", "greatest", "+/-/≈"], rows)


def _cells(one: PaperTable) -> str:
    tested = one.with_papers_seeds()
    beside = [name for name in tested.method.unique() if name not in one.methods]
    marked = marks(tested, one.paper, one.indicator) if one.paper in set(tested.method) else None
    return _means(one, one.ours().reindex(columns=one.methods + beside), one.theirs, marked)


def _moved(one: PaperTable) -> str:
    beside = ["probe-emt"] * (one.paper == "slmo-emt")
    return _means(one, one.ours(MOVED).reindex(columns=one.methods + beside), one.theirs[:0])


def _means(
    one: PaperTable, ours: pd.DataFrame, theirs: pd.DataFrame, marked: pd.DataFrame | None = None
) -> str:
    """Our mean, in bold if it is the best of the paper's methods, and the published one."""
    ours = ours.dropna(how="all")
    theirs, status = (frame.reindex_like(ours) for frame in (theirs, one.status))
    marked = (ours[:0] if marked is None else marked).reindex_like(ours).astype(object).fillna("")

    signed = sign(one.indicator) * ours[one.methods]
    best = signed.eq(signed.min(axis=1), axis=0) & signed.ne(signed.max(axis=1), axis=0)
    layers = (ours, best.reindex_like(ours).eq(True), marked, theirs, status)
    rows = (
        [problem, n_var, *map(partial(_cell, one.indicator), *figures)]
        for (_, n_var, problem), *figures in zip(
            ours.index, *(layer.to_numpy() for layer in layers), strict=True
        )
    )
    return table(["problem", "D", *ours.columns], rows)


def _cell(indicator: str, ours: float, best: bool, mark: str, theirs: float, status: str) -> str:
    words = ["" if math.isnan(ours) else _bold(_figure(ours, indicator), best), mark]
    if not math.isnan(theirs):
        words.append(f"({_figure(theirs, indicator)}{_MARKS.get(status, '')})")
    return " ".join(filter(None, words))


def _figure(value: float, indicator: str) -> str:
    return f"{value:.4f}" if indicator == "hv" else f"{value:#.3g}".rstrip(".")


def _bold(text: str, wanted: bool) -> str:
    return f"**{text}**" if wanted else text


_KINDS: dict[str, Callable[..., str]] = {
    "overview": _overview,
    "ranks": _ranks,
    "tested": _tested,
    "cells": _cells,
    "moved": _moved,
}
