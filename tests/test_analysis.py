"""The worked examples, each against the same figure computed another way."""

import shutil

import numpy as np
import pytest

from analysis.with_pandas import halfway_igd
from tests.support import ROOT


def answer(study, name):
    table = study.query((ROOT / "analysis" / "sql" / f"{name}.sql").read_text())
    return table.query("label == 'sparseea' and problem_label == 'smop1'")


@pytest.fixture
def runs(small_study):
    return small_study.runs.query("label == 'sparseea' and problem == 'smop1'")


def test_summary(small_study, runs):
    assert answer(small_study, "summary").igd.item() == runs.igd.median()


def test_evaluations_to_target(small_study, runs):
    target = 2 * small_study.runs.query("problem == 'smop1'").igd.min()
    history = small_study.history[small_study.history.run_id.isin(runs.run_id)]
    arrivals = history[history.igd <= target].groupby("run_id").evaluations.min()
    assert answer(small_study, "evaluations_to_target").evaluations.item() == arrivals.median()


def test_variables_in_use(small_study, runs):
    X = np.vstack([small_study.solutions(run_id)[0] for run_id in runs.run_id])
    expected = np.flatnonzero((X != 0).mean(axis=0) >= 0.5)
    assert answer(small_study, "variables_in_use").variable.tolist() == expected.tolist()


def test_with_pandas(small_study, runs, tmp_path):
    table = halfway_igd(shutil.copytree(small_study.folder, tmp_path / "copy"))
    at_half = small_study.history.query("evaluations == 1000").set_index("run_id")
    assert table.loc[("smop1", 60), "sparseea"] == at_half.igd[runs.run_id].median()
