"""A study's runs arranged by problem and label, summarised and tested."""

import math
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from distmoea.core.errors import InputError
from distmoea.core.parameters import Parameters, setting
from distmoea.kernels.arrays import Floats
from distmoea.report import sources, statistics
from distmoea.report.selection import select
from distmoea.store.layout import ROW_KEY
from distmoea.store.results import Results

TITLES = {
    "igd": "IGD",
    "hv": "HV",
    "igd_plus": "IGD+",
    "gd": "GD",
    "spacing": "Spacing",
    "nonzero_ratio": "Non-zero ratio",
    "heldout_error": "Held-out error",
    "seconds": "Run time in seconds",
}


class ReportOptions(Parameters):
    against: str | None = setting(None, "the label that others are tested against; the last")
    statistic: Literal["mean", "median"] = setting("mean", "with std, or with IQR")
    alpha: float = setting(0.05, "the significance level", gt=0, lt=1)
    holm: bool = setting(False, "correct the tests of each row together")
    effect_size: bool = setting(False, "show Vargha and Delaney's A12")
    vector: Literal["pdf", "svg"] = setting("pdf", "the format of plots, beside PNG")
    plots: int = setting(8, "the most problems that get plots of their own", ge=0)


class Row(NamedTuple):
    problem_label: str
    n_obj: int
    n_var: int
    population: int
    budget: int


@dataclass
class Score:
    """One label on one problem. `lacking` runs failed, are missing or have no value."""

    values: Floats
    lacking: int
    centre: float = math.nan
    spread: float = math.nan
    best: bool = False  # has the best centre of its row, and all its runs
    verdict: str = ""  # better, worse or same than the label tested against; ? for none
    p: float = math.nan
    a12: float = math.nan


def sign(indicator: str) -> int:
    """The factor that makes lower better; 0 for an indicator that has no better direction."""
    # The right non-zero ratio is the problem's own: fewer variables than that is no better.
    return {"hv": -1, "nonzero_ratio": 0}.get(indicator, 1)


class Comparison:
    def __init__(self, results: Results, options: ReportOptions) -> None:
        self.results, self.options = results, options
        self.finished = results.runs[results.runs.status == "finished"]
        if self.finished.empty:
            raise InputError(f"{results.folder} has no finished run yet; run its job first")
        self.runs = {
            (Row(*key[1:]), key[0]): group  # type: ignore[arg-type]
            for key, group in self.finished.groupby(["label", *ROW_KEY], sort=False)
        }
        stored = Counter(results.runs[["label", *ROW_KEY]].itertuples(index=False, name=None))
        planned = Counter({tuple(cell): n for *cell, n in results._manifest.get("planned", [])})
        self._expected = {(Row(*key[1:]), key[0]): n for key, n in (stored | planned).items()}
        self.rows = list(dict.fromkeys(row for row, _ in self._expected))
        present = {label: None for _, label in self._expected}
        self.labels = [name for name in results._manifest.get("labels", []) if name in present]
        self.labels += [name for name in present if name not in self.labels]
        self._titles = sources.titles(results.runs, "label", "algorithm", "params")
        self._problems = sources.titles(results.runs, "problem_label", "problem", "problem_params")
        self.against = self.labels[-1]
        if options.against is not None:
            wanted = {title: label for label, title in self._titles.items()}.get(options.against)
            chosen = select(results.runs, {"label": wanted or options.against}, ["label"])
            self.against = chosen.label.iloc[0]
        self.indicators = [
            n for n in TITLES if n in self.finished and self.finished[n].notna().any()
        ]
        with_front = {row for (row, _), runs in self.runs.items() if runs.igd.notna().any()}
        self.main_indicator = {row: "igd" if row in with_front else "hv" for row in self.rows}
        self._scores: dict[str, dict[Row, dict[str, Score]]] = {}

    def title(self, *labels: str) -> str:
        """As tables and figures print them."""
        return ", ".join(self._titles.get(label, label) for label in labels)

    def problem_title(self, label: str) -> str:
        return self._problems.get(label, label)

    def heading(self, row: Row) -> str:
        return f"{self.problem_title(row.problem_label)}, M = {row.n_obj}, D = {row.n_var:,}"

    def protocol(self, rows: Collection[Row]) -> str:
        """The runs behind a cell of these rows, and their budget."""
        runs = _span([n for (row, _), n in self._expected.items() if row in rows])
        budgets, rates = [row.budget for row in rows], {row.budget / row.n_var for row in rows}
        by_size = len(rates) == 1 < len(set(budgets))
        budget = f"{min(rates):g} D" if by_size else _span(budgets)
        return f"{runs} run{'s' * (runs != '1')} of {budget} evaluations"

    def scores(self, indicator: str) -> dict[Row, dict[str, Score]]:
        """For the rows on which the indicator is known."""
        if indicator not in self._scores:
            rows = {row: self._row(row, indicator) for row in self.rows}
            self._scores[indicator] = {
                row: scores
                for row, scores in rows.items()
                if self.main_indicator[row] == indicator
                or any(s.values.size for s in scores.values())
            }
        return self._scores[indicator]

    def friedman(self, indicator: str) -> statistics.Friedman | None:
        """Over the rows on which every label has all its runs."""
        complete = [
            _centres(scores.values(), indicator)
            for scores in self.scores(indicator).values()
            if len(scores) == len(self.labels) and not any(s.lacking for s in scores.values())
        ]
        return (
            statistics.Friedman(np.array(complete)) if complete and len(self.labels) > 1 else None
        )

    def lacks_runs(self, rows: Iterable[Row]) -> bool:
        """Whether a run on one of `rows` failed, is missing or has no value."""
        by_row = (self.scores(self.main_indicator[row])[row] for row in rows)
        return any(score.lacking for scores in by_row for score in scores.values())

    def tidy(self) -> pd.DataFrame:
        """Every figure of the tables, a row a cell."""
        records: list[dict[str, Any]] = [
            {"indicator": indicator, **row._asdict(), "label": label, "runs": score.values.size}
            | {key: value for key, value in vars(score).items() if key != "values"}
            for indicator in self.indicators
            for row, scores in self.scores(indicator).items()
            for label, score in scores.items()
        ]
        names = ("mean", "std") if self.options.statistic == "mean" else ("median", "iqr")
        return pd.DataFrame(records).rename(
            columns=dict(zip(("centre", "spread"), names, strict=True))
        )

    def _row(self, row: Row, indicator: str) -> dict[str, Score]:
        labels = [label for label in self.labels if (row, label) in self._expected]
        scores = {label: self.summarise(row, label, indicator) for label in labels}
        if not sign(indicator):
            return scores
        known = [score for score in scores.values() if score.values.size]
        centres = _centres(known, indicator)
        for score, centre in zip(known, centres, strict=True):
            # The runs that are left of an incomplete cell may be its lucky ones.
            score.best = bool(centre == centres.min() < centres.max() and not score.lacking)
        others = [score for label, score in scores.items() if label != self.against]
        judge(others, scores.get(self.against), indicator, self.options)
        return scores

    def summarise(self, row: Row, label: str, indicator: str) -> Score:
        """One cell's figures, without a verdict."""
        runs = self.runs.get((row, label))
        values = np.empty(0) if runs is None else runs[indicator].to_numpy(float)
        values = values[np.isfinite(values)]
        score = Score(values, self._expected[row, label] - values.size)
        if values.size and self.options.statistic == "mean":
            score.centre = values.mean()
            score.spread = values.std(ddof=1) if values.size > 1 else math.nan
        elif values.size:
            low, score.centre, high = np.percentile(values, [25, 50, 75])
            score.spread = high - low if values.size > 1 else math.nan
        return score


def _span(counts: list[int]) -> str:
    return " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))


def _centres(scores: Iterable[Score], indicator: str) -> Floats:
    """To rank by: lower is better."""
    return statistics.without_noise(sign(indicator) * np.array([s.centre for s in scores]))


def judge(
    others: list[Score], control: Score | None, indicator: str, options: ReportOptions
) -> None:
    """Set the verdicts of `others`. There is none where no outcome could have been significant."""
    for score in others:
        score.verdict = "?"
    if control is None or control.lacking:
        return
    testable = [score for score in others if not score.lacking]
    for score in testable:
        samples = (statistics.without_noise(sign(indicator) * s.values) for s in (score, control))
        score.p, score.a12 = statistics.rank_sum(*samples)
    p = np.array([score.p for score in testable])
    for score, adjusted in zip(testable, statistics.holm(p) if options.holm else p, strict=True):
        score.p = adjusted
        least = statistics.least_p(score.values.size, control.values.size)
        if least * (len(testable) if options.holm else 1) < options.alpha:
            side = "better" if score.a12 > 0.5 else "worse"
            score.verdict = side if score.p < options.alpha else "same"
