"""The tests behind the tables. Throughout, lower values are better."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from distmoea.kernels.arrays import Floats

# Below this many problems the chi-squared approximation of Friedman's test is poor.
LEAST_PROBLEMS = 5


def rank_sum(ours: Floats, theirs: Floats) -> tuple[float, float]:
    """Wilcoxon's two-sided p, and A12: the chance that one of ours beats one of theirs."""
    if np.ptp(np.append(ours, theirs)) == 0:
        return 1.0, 0.5
    test = stats.mannwhitneyu(ours, theirs)
    return float(test.pvalue), 1 - float(test.statistic) / (ours.size * theirs.size)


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
        return stats.rankdata(self.scores, axis=1).mean(axis=0)

    @property
    def p(self) -> float:
        """With two methods, that of the sign test."""
        decided = self.scores[np.ptp(self.scores, axis=1) > 0]
        if len(decided) == 0:
            return 1.0
        if decided.shape[1] == 2:
            return stats.binomtest(int(decided.argmin(axis=1).sum()), len(decided)).pvalue
        return stats.friedmanchisquare(*self.scores.T).pvalue

    def critical_difference(self, alpha: float) -> float:
        """Nemenyi's: mean ranks that are further apart differ significantly."""
        quantile = stats.studentized_range.ppf(1 - alpha, self.scores.shape[1], np.inf)
        return quantile / math.sqrt(2) * self._standard_error

    def p_against(self, control: int) -> Floats:
        """Of each method against one, with Holm's adjustment; NaN for that one itself."""
        z = np.abs(self.mean_ranks - self.mean_ranks[control]) / self._standard_error
        return np.insert(holm(2 * stats.norm.sf(np.delete(z, control))), control, np.nan)

    @property
    def _standard_error(self) -> float:
        n_problems, k = self.scores.shape
        return math.sqrt(k * (k + 1) / (6 * n_problems))
