import itertools

import numpy as np
import pytest
import scikit_posthocs
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.multitest import multipletests

from distmoea.report import published, statistics
from distmoea.report.comparison import ReportOptions, Score, judge

seeds = st.integers(0, 2**32)


@given(seeds, st.integers(2, 6), st.integers(2, 6))
def test_rank_sum_matches_enumeration(seed, n, m):
    values = np.random.default_rng(seed).normal(np.arange(n + m) < n)
    ours, theirs = values[:n], values[n:]
    observed = abs(values.argsort().argsort()[:n].sum() - n * (n + m - 1) / 2)
    gaps = [abs(sum(c) - n * (n + m - 1) / 2) for c in itertools.combinations(range(n + m), n)]
    expected = (np.mean(np.array(gaps) >= observed), (ours[:, None] < theirs).mean())
    assert statistics.rank_sum(ours, theirs) == pytest.approx(expected)


@given(seeds, st.integers(2, 6), st.integers(2, 6))
def test_rank_sum_with_ties_matches_enumeration(seed, n, m):
    values = np.random.default_rng(seed).normal(np.arange(n + m) < n).round()
    ranks = stats.rankdata(values)
    sums = np.array([sum(drawn) for drawn in itertools.combinations(ranks, n)])
    tail = min(np.mean(sums <= ranks[:n].sum()), np.mean(sums >= ranks[:n].sum()))
    assert statistics.rank_sum(values[:n], values[n:])[0] == pytest.approx(min(2 * tail, 1))


@pytest.mark.parametrize("p", [[0.3], [0.04, 0.001, 0.04, 0.5], [0.9, 0.02, 0.6, 0.021, 0.0]])
def test_holm_matches_statsmodels(p):
    np.testing.assert_allclose(statistics.holm(np.array(p)), multipletests(p, method="holm")[1])


def test_friedman_and_its_post_hoc_tests():
    scores = np.random.default_rng(3).normal([0, 0.2, 1, 2], size=(14, 4))
    test = statistics.Friedman(scores)
    # Demšar's table 5 gives 2.569 for four methods, and his example a difference of 1.25.
    assert test.critical_difference(0.05) == pytest.approx(2.569 * np.sqrt(20 / 84), 1e-3)
    apart = abs(test.mean_ranks[:, None] - test.mean_ranks) > test.critical_difference(0.05)
    assert (apart == (scikit_posthocs.posthoc_nemenyi_friedman(scores) < 0.05)).all(axis=None)
    unadjusted = scikit_posthocs.posthoc_siegel_friedman(scores).iloc[0, 1:]
    np.testing.assert_allclose(test.p_against(0)[1:], multipletests(unadjusted, method="holm")[1])
    chi_squared = 12 * 14 / 20 * (np.square(test.mean_ranks).sum() - 25)
    assert test.p == pytest.approx(stats.chi2.sf(chi_squared, 3))


def test_the_hgemofa_papers_friedman_ranks():
    methods = ["hgemofa", "mopso", "moead", "nsga2", "pesa2", "mofa"]
    table_6 = {
        "gd": [1.44, 5.67, 2.89, 2.56, 3.33, 5.11],
        "spacing": [1.44, 4.33, 3.89, 3.00, 4.44, 3.89],
        "igd": [1.22, 5.67, 3.56, 2.56, 3.11, 4.89],
    }
    cells = published.cells().query("paper == 'hgemofa' and table < 5")
    means = cells.pivot(index=["indicator", "problem"], columns="algorithm", values="mean")[methods]
    ranks = [statistics.Friedman(means.loc[name].to_numpy()).mean_ranks for name in table_6]
    assert np.round(ranks, 2).tolist() == list(table_6.values())


@pytest.mark.parametrize(
    ("n", "lacking", "options", "indicator", "verdict"),
    [
        (4, 0, {}, "igd", "better"),
        (4, 0, {}, "hv", "worse"),
        (3, 0, {}, "igd", "?"),
        (4, 0, {"holm": True}, "igd", "?"),
        (5, 0, {"holm": True}, "igd", "better"),
        (9, 1, {}, "igd", "?"),
    ],
)
def test_a_verdict_needs_enough_complete_runs(n, lacking, options, indicator, verdict):
    control = Score(np.arange(n) + 100.0, 0)
    scores = [Score(np.arange(n) + 0.0, lacking), Score(np.arange(n) + 100.5, 0)]
    judge(scores, control, indicator, ReportOptions(**options))
    assert scores[0].verdict == verdict
    assert scores[1].verdict in ("same", "?")
