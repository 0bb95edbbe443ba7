"""The tables in the docs. Each stands between `<!-- KIND PAPER TABLE -->` and `<!-- end -->`."""

import math
import re
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from analysis.markdown import table
from analysis.reproduction.comparison import MOVED, PaperTable
from analysis.reproduction.summary import ROOT
from distmoea.report.comparison import TITLES, sign

PAGES = [ROOT / "docs" / name for name in ("reproduction.md", "reproduction-tables.md")]
_BLOCK = re.compile(r"^(<!-- (\w+)(.*) -->\n)(?s:.*?)(<!-- end -->)", re.MULTILINE)
_MARKS = {"impossible": "†", "constant multiple": "‡"}


def filled(text: str, runs: pd.DataFrame) -> str:
    def fill(block: re.Match[str]) -> str:
        opening, kind, names, end = block.groups()
        tables = [
            PaperTable(runs, paper, int(number))
            for paper, number in re.findall(r"(\S+) (\d+)", names)
        ]
        body = _jobs(runs) if kind == "jobs" else _KINDS[kind](*tables)
        return f"{opening}\n{body}\n\n{end}"

    return _BLOCK.sub(fill, text)


def _overview(*tables: PaperTable) -> str:
    def row(one: PaperTable) -> list[object]:
        places = {name: _place(ranks, one.paper) for name, ranks in one.rankings().items()}
        ratios = one.ratios()
        return [
            f"{one.paper} {one.number}",
            TITLES[one.indicator].removesuffix(" in seconds"),
            len(one.shared),
            len(one.methods),
            *(places.get(name, "") for name in ("published", "ours", "moved")),
            f"{one.agreement():.2f}",
            _ratio(ratios[one.paper]),
            _ratio(ratios.drop(columns=one.paper)),
        ]

    names = ["table", "of", "instances", "methods", "place, published", "ours", "moved"]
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


def _cells(one: PaperTable) -> str:
    return _means(one, one.ours(), one.theirs)


def _moved(one: PaperTable) -> str:
    return _means(one, one.ours(MOVED), one.theirs[:0])


def _means(one: PaperTable, ours: pd.DataFrame, theirs: pd.DataFrame) -> str:
    """Our mean, in bold if it is the best of the paper's methods, and the published one."""
    with_own = (one.paper, one.number) in (("slmo-emt", 3), ("slmo-emt", 4))
    ours = ours.reindex(columns=[*one.methods, *["probe-emt"] * with_own]).dropna(how="all")
    theirs, status = (frame.reindex_like(ours) for frame in (theirs, one.status))

    signed = sign(one.indicator) * ours[one.methods]
    best = signed.eq(signed.min(axis=1), axis=0) & signed.ne(signed.max(axis=1), axis=0)
    layers = (ours, best.reindex_like(ours).eq(True), theirs, status)
    rows = (
        [problem, n_var, *map(partial(_cell, one.indicator), *figures)]
        for (_, n_var, problem), *figures in zip(
            ours.index, *(layer.to_numpy() for layer in layers), strict=True
        )
    )
    return table(["problem", "D", *ours.columns], rows)


def _cell(indicator: str, ours: float, best: bool, theirs: float, status: str) -> str:
    text = "" if math.isnan(ours) else _bold(_figure(ours, indicator), best)
    if not math.isnan(theirs):
        text += f" ({_figure(theirs, indicator)}{_MARKS.get(status, '')})"
    return text.strip()


def _figure(value: float, indicator: str) -> str:
    return f"{value:.4f}" if indicator == "hv" else f"{value:#.3g}".rstrip(".")


def _bold(text: str, wanted: bool) -> str:
    return f"**{text}**" if wanted else text


def _jobs(runs: pd.DataFrame) -> str:
    parts = {f"`{job}`": part for job, part in runs.groupby("job")} | {"all": runs}
    rows = (
        [
            name,
            f"{len(part):,}",
            f"{part.evaluations.sum() / 1e6:,.0f}",
            f"{part.seconds.sum() / 60:.1f}",
        ]
        for name, part in parts.items()
    )
    return table(["job", "runs", "million evaluations", "minutes optimising"], rows)


_KINDS: dict[str, Callable[..., str]] = {
    "overview": _overview,
    "ranks": _ranks,
    "cells": _cells,
    "moved": _moved,
}
