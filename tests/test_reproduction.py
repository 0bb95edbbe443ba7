"""The summary of the papers' experiments, against the jobs, the pages and the code of today."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import distmoea as dm
from analysis import slmo_emt_starts as starts
from analysis.reproduction import pages, summary
from analysis.reproduction.comparison import MOVED, NOMINAL, PaperTable, marks, tally
from distmoea.report import published
from distmoea.study.job import read_study
from tests.support import ROOT


def without_data(jobs):
    return [job for job in jobs if "../data/" not in job.read_text()]


@cache
def ids(job):
    return {run.run_id for run in read_study(job).runs}


@pytest.mark.parametrize("job", without_data(summary.JOBS), ids=lambda job: job.stem)
def test_the_summary_holds_the_runs_of_each_job(job):
    stored = summary.read().query("job == @job.stem")
    assert set(stored.run_id) == ids(job), "run python -m analysis.reproduction --run"


def test_its_runs_are_runs_of_the_full_protocols():
    full = set().union(*map(ids, without_data((ROOT / "jobs" / "papers").glob("*.yaml"))))
    beside = ["probe-emt", "mgcea", "scea", "ts-sparseea", "agsea", "sparse-emt"]
    runs = summary.read().query("job not in ['applications', 'networks', 'slmo-emt-sweep']")
    runs = runs[~runs.method.isin(beside)]  # and the paper has that sweep at 5,000 variables
    assert set(runs.run_id[~runs.job.str.endswith((MOVED, NOMINAL))]) <= full


def test_its_populations_and_budgets_are_the_papers():
    keys = ["problem", "n_obj", "n_var"]
    runs = summary.read().query("~job.str.endswith(@NOMINAL)").drop_duplicates(["job", *keys])
    cells = published.cells().dropna(subset="budget")
    cells = cells.assign(problem=cells.dataset.where(cells.dataset != "", cells.problem))
    matched = runs.merge(cells.drop_duplicates(keys), on=keys)
    assert len(matched) == len(runs)
    assert (matched.budget_x == matched.budget_y).all()
    assert (matched.population_x == matched.population_y).all()


def test_a_stored_figure_comes_back():
    stored = summary.read().query("job == 'zdt-dtlz' and method == 'nsga2' and problem == 'zdt1'")
    results = [
        dm.minimize("zdt1", "nsga2", evaluations=30_000, seed=seed, overshoot=True)
        for seed in stored.seed
    ]
    # Another CPU type rounds differently, and so gives other samples of the same distribution.
    assert np.mean([r.indicators["igd"] for r in results]) == pytest.approx(stored.igd.mean(), 0.1)


@pytest.mark.parametrize("page", pages.PAGES, ids=lambda page: page.name)
def test_the_pages_are_up_to_date(page):
    text = page.read_text("utf-8")
    assert pages.filled(text, summary.read()) == text, "run python -m analysis.reproduction"


@pytest.mark.parametrize(("number", "indicator"), [(3, "igd"), (4, "hv")])
def test_runs_that_reverse_a_table_reverse_its_ranking(number, indicator):
    cells = published.cells().query("paper == 'slmo-emt' and table == @number and n_var == 1000")
    runs = cells.assign(method=cells.algorithm, job="plain", **{indicator: 1 / cells["mean"]})
    moved = runs.assign(job=f"plain{MOVED}", **{indicator: cells["mean"]})
    table = PaperTable(pd.concat([runs, moved]), "slmo-emt", number)
    rankings = table.rankings()
    assert rankings["published"].idxmin() == "slmo-emt"
    assert rankings["ours"].tolist() == (10 - rankings["published"]).tolist()
    assert rankings["moved"].tolist() == rankings["published"].tolist()
    assert table.agreement() == pytest.approx(-1)


def test_marks_are_scipys():
    runs = summary.read().query("job == 'smop-1000' and method in ['slmo-emt', 's-ecso']")
    marked, expected = marks(runs, "slmo-emt", "hv"), []
    for _, group in runs.groupby("problem"):
        theirs, ours = (values for _, values in group.groupby("method").hv)
        test = stats.mannwhitneyu(theirs, ours)
        expected.append("≈" if test.pvalue >= 0.05 else "+" if test.statistic > 200 else "-")
    assert marked["s-ecso"].tolist() == expected
    assert tally(marked["s-ecso"]) == "/".join(str(expected.count(mark)) for mark in "+-≈")


def test_the_trial_of_starts_changes_only_the_start_and_knows_the_optimum():
    problem = dm.get_problem("smop7", n_var=starts.N_VAR, shift=True)
    methods = ("slmo-emt", starts.started(starts.usual, problem))
    plain, tried = (dm.minimize(problem, method, evaluations=2000) for method in methods)
    assert np.array_equal(plain.X, tried.X)
    assert np.hypot(*problem.evaluate([0.3, *starts.optimum(problem)])[0]) == pytest.approx(1)
