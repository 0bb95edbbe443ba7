"""The tests behind the tables. Throughout, lower values are better."""

import math
from dataclasses import dataclass

import numpy as np
import scipy  # loads scipy.stats, which takes half a second, on first use

from distmoea.kernels.arrays import Floats

# Below this many problems the chi-squared approximation of Friedman's test is poor.
LEAST_PROBLEMS = 5
# With no more runs than this on one side, the rank-sum test is exact.
_MOST_FOR_EXACT = 8
_DIGITS = 13


def without_noise(values: Floats) -> Floats:
    """Rounded so that values tie if only the order of a sum tells them apart."""
    return np.array([float(f"{value:.{_DIGITS}g}") for value in values])


def rank_sum(ours: Floats, theirs: Floats) -> tuple[float, float]:
    """Wilcoxon's two-sided p, and A12: the chance that one of ours beats one of theirs."""
    pooled = np.append(ours, theirs)
    if np.ptp(pooled) == 0:
        return 1.0, 0.5
    test = scipy.stats.mannwhitneyu(ours, theirs)
    a12 = 1 - float(test.statistic) / (ours.size * theirs.size)
    if min(ours.size, theirs.size) <= _MOST_FOR_EXACT and np.unique(pooled).size < pooled.size:
        # At a tie scipy turns to the normal approximation, which overstates so few runs.
        return _exact_p(*sorted((ours, theirs), key=len)), a12
    return float(test.pvalue), a12


def _exact_p(fewer: Floats, more: Floats) -> float:
    """Twice the smaller tail of the rank sum, over all ways to draw that many of the ranks."""
    ranks = (2 * scipy.stats.rankdata(np.append(fewer, more))).astype(
        int
    )  # tied ranks end in a half
    ways = np.zeros((fewer.size + 1, fewer.size * ranks.max() + 1))  # by number drawn and by sum
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    chances, observed = ways[-1] / ways[-1].sum(), ranks[: fewer.size].sum()
    return min(1.0, 2 * float(min(chances[: observed + 1].sum(), chances[observed:].sum())))


def least_p(n_ours: int, n_theirs: int) -> float:
    """What the rank-sum test gives when every run of one side beats every run of the other."""
    return 2 / math.comb(n_ours + n_theirs, n_ours)


def holm(p: Floats) -> Floats:
    """Holm's step-down adjustment."""
    order, adjusted = p.argsort(), np.empty(p.size)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(p.size, 0, -1))
    return np.minimum(adjusted, 1)


@dataclass(frozen=True)
class Friedman:
    """Friedman's test and its post-hoc tests as in Demšar, JMLR 7, 2006."""

    scores: Floats  # a row a problem, a column a method

    @property
    def mean_ranks(self) -> Floats:
        return scipy.stats.rankdata(self.scores, axis=1).mean(axis=0)

    @property
    def p(self) -> float:
        """With two methods, that of the sign test."""
        decided = self.scores[np.ptp(self.scores, axis=1) > 0]
        if len(decided) == 0:
            return 1.0
        if decided.shape[1] == 2:
            return scipy.stats.binomtest(int(decided.argmin(axis=1).sum()), len(decided)).pvalue
        return scipy.stats.friedmanchisquare(*self.scores.T).pvalue

    def critical_difference(self, alpha: float) -> float:
        """Nemenyi's: mean ranks that are further apart differ significantly."""
        quantile = scipy.stats.studentized_range.ppf(1 - alpha, self.scores.shape[1], np.inf)
        return quantile / math.sqrt(2) * self._standard_error

    def finds_difference(self, alpha: float) -> bool:
        """Whether the methods differ at all. Only then do the post-hoc tests apply."""
        return len(self.scores) >= LEAST_PROBLEMS and self.p < alpha

    def tied_within(self, alpha: float) -> float:
        """The widest gap between two mean ranks that is not significant."""
        if not self.finds_difference(alpha):
            return math.inf
        return self.critical_difference(alpha) if self.scores.shape[1] > 2 else 0.0

    def first(self, alpha: float) -> int | None:
        """The method that ranks significantly ahead of every other, if there is one."""
        best, second = np.sort(self.mean_ranks)[:2]
        return int(self.mean_ranks.argmin()) if second - best > self.tied_within(alpha) else None

    def p_against(self, control: int) -> Floats:
        """Of each method against one, with Holm's adjustment; NaN for that one itself."""
        if self.scores.shape[1] == 2:
            return np.insert([self.p], control, np.nan)
        z = np.abs(self.mean_ranks - self.mean_ranks[control]) / self._standard_error
        return np.insert(holm(2 * scipy.stats.norm.sf(np.delete(z, control))), control, np.nan)

    @property
    def _standard_error(self) -> float:
        n_problems, k = self.scores.shape
        return math.sqrt(k * (k + 1) / (6 * n_problems))
