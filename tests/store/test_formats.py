"""Folders that released versions wrote must open whole. They are never regenerated."""

import shutil
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

import distmoea as dm
from distmoea.study.job import read_study


@pytest.fixture
def stored(tmp_path):
    return dm.load(shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "copy"))


def test_every_table_is_there(stored):
    runs = stored.runs.set_index("problem")
    assert runs.igd["smop1"] == pytest.approx(0.281382, abs=1e-6)
    assert runs.hv["sparse-sr"] == pytest.approx(0.376585, abs=1e-6)
    assert stored.history.mask_transfer_probability.notna().any()
    assert (len(stored.history), len(stored.fronts), stored.fronts.f3.count()) == (26, 20, 10)


def test_solutions_still_have_their_objectives(stored):
    X, F = stored.solutions(stored.runs.query("problem == 'smop1'").run_id.item())
    assert_allclose(dm.get_problem("smop1", n_var=20, n_obj=3).evaluate(X), F)


def test_a_report_can_be_made(stored):
    dm.write_report(stored.folder)
    assert "2.814e-1" in (stored.folder / "report" / "index.html").read_text()


def test_its_job_still_names_the_same_runs(stored):
    """Ids may change only with a revision, as new ones make every user repeat their runs."""
    planned = read_study(stored.folder / "job.yaml").runs
    assert {run.run_id for run in planned} == set(stored.runs.run_id)
