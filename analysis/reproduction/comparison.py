"""One published table, and our runs of its cells."""

from functools import cached_property

import pandas as pd
from scipy import stats

from distmoea.report import published
from distmoea.report.comparison import ReportOptions, Score, judge, sign
from distmoea.report.tables import MARKS

INSTANCE = ["n_obj", "n_var", "problem"]
# The endings of jobs that depart from the papers: permuted and shifted; HLsMOFA's true budget.
MOVED, NOMINAL = "-moved", "-nominal"
# The one comparison that has its paper's 20 seeds, and the tables that it fills.
_FULL_JOB, _FULL_TABLES = "smop-1000", (("slmo-emt", 3), ("slmo-emt", 4))


def marks(runs: pd.DataFrame, control: str, indicator: str) -> pd.DataFrame:
    """Better (+), worse (-) or not different (≈) by the rank-sum test at 0.05, by instance."""

    def mark(values: pd.Series, others: pd.Series) -> str:
        score, against = (Score(one.to_numpy(float), lacking=0) for one in (values, others))
        judge([score], against, indicator, ReportOptions())
        return MARKS[score.verdict]

    cells = dict(iter(runs.groupby([*INSTANCE, "method"])[indicator]))
    found = {
        key: "" if key[-1] == control else mark(values, cells[*key[:-1], control])
        for key, values in cells.items()
    }
    return pd.Series(found).rename_axis([*INSTANCE, "method"]).unstack()


def tally(column: pd.Series) -> str:
    return "/".join(str((column == mark).sum()) for mark in "+-≈") if column.any() else ""


class PaperTable:
    """Its frames have a row an instance and a column a method, and hold means."""

    def __init__(self, runs: pd.DataFrame, paper: str, number: int) -> None:
        self.paper, self.number, self._runs = paper, number, runs
        cells = published.cells().query("paper == @paper and table == @number")
        variants = cells.variant.str.replace(" ", ",").str.replace("true", "True")
        cells = cells.assign(
            method=cells.algorithm + ("[" + variants + "]").where(variants != "", ""),
            problem=cells.dataset.where(cells.dataset != "", cells.problem),
        )
        self.indicator: str = cells.indicator.iloc[0]
        self.methods = [*cells.method[cells.method != paper].unique(), paper]
        self.theirs, self.status = (
            cells.pivot_table(column, INSTANCE, "method", "first").reindex(columns=self.methods)
            for column in ("mean", "status")
        )

    def ours(self, ending: str = "") -> pd.DataFrame:
        """Of all methods that we ran on its instances, in the jobs with that ending."""
        jobs = self._runs.job.str
        runs = self._runs[jobs.endswith(ending) if ending else ~jobs.endswith((MOVED, NOMINAL))]
        means = runs.pivot_table(self.indicator, INSTANCE, "method", "mean")
        means = means[means.index.isin(self.theirs.index)]
        return means.dropna(axis=1, how="all")

    def with_papers_seeds(self) -> pd.DataFrame:
        is_full = (self.paper, self.number) in _FULL_TABLES
        return self._runs[(self._runs.job == _FULL_JOB) & is_full]

    @cached_property
    def shared(self) -> pd.Index:
        """The instances on which every method has both a legible cell and our runs."""
        ours = self.ours().reindex(columns=self.methods)
        return self.theirs.dropna().index.intersection(ours.dropna().index)

    def mean_ranks(self, means: pd.DataFrame) -> pd.Series:
        return (sign(self.indicator) * means[self.methods]).rank(axis=1).mean()

    def rankings(self) -> dict[str, pd.Series]:
        """Mean ranks as published and as we find them, and then under each departure."""
        ours, moved, nominal = self.ours(), self.ours(MOVED), self.ours(NOMINAL)
        frames = {"published": self.theirs.loc[self.shared], "ours": ours.loc[self.shared]}
        if set(self.methods) <= set(moved):
            if not moved.index.sort_values().equals(self.shared.sort_values()):
                size = moved.index.get_level_values("n_var").max()
                frames[f"ours, D = {size:,}"] = ours.loc[moved.index]
            frames["moved"] = moved
            if self.paper in nominal and self.indicator == "igd":
                frames["nominal budget"] = ours.loc[nominal.index].assign(**nominal)
        return {name: self.mean_ranks(frame) for name, frame in frames.items()}

    def agreement(self) -> float:
        """Kendall's tau between the published mean ranks and ours."""
        rankings = self.rankings()
        return float(stats.kendalltau(rankings["published"], rankings["ours"]).statistic)

    def ratios(self, ending: str = "") -> pd.DataFrame:
        """Ours over the published value or, for a departure, over our own without it."""
        base = self.ours() if ending else self.theirs
        return (self.ours(ending) / base.where(base > 0)).reindex(columns=self.methods)
