"""One published table, and our runs of its cells."""

from functools import cached_property

import pandas as pd
from scipy import stats

from distmoea.report import published
from distmoea.report.comparison import sign

INSTANCE = ["n_obj", "n_var", "problem"]
# The endings of jobs that depart from the papers: permuted and shifted; HLsMOFA's true budget.
MOVED, NOMINAL = "-moved", "-nominal"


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
