"""Folders that released versions wrote must open whole. They are never regenerated."""

import json
import shutil
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

import distmoea as dm
from distmoea.store.layout import TABLES, read_manifest
from distmoea.store.writer import open_for_writing
from distmoea.study.job import read_study

HERE = Path(__file__).parent


@pytest.fixture(params=["format-1", "format-1 migrated", "format-2"])
def stored(tmp_path, request):
    name, _, migrated = request.param.partition(" ")
    folder = shutil.copytree(HERE / name, tmp_path / "copy")
    if migrated:
        with open_for_writing(folder):
            pass
    return dm.load(folder)


def test_only_a_command_that_writes_migrates(tmp_path):
    def files():
        return {path.relative_to(folder): path.read_bytes() for path in folder.glob("*/*.parquet")}

    def tables():
        results = dm.load(folder)
        return [results.query(f"select * from {table} order by all") for table in TABLES]

    folder = shutil.copytree(HERE / "format-1", tmp_path / "copy")
    before, contents = files(), tables()
    dm.write_report(folder, plots=0)
    assert (files(), read_manifest(folder)["format"]) == (before, 1)
    dm.run_study(folder / "job.yaml", folder, quiet=True)
    assert (len(files()), read_manifest(folder)["format"]) == (5, 2)
    for old, new in zip(contents, tables(), strict=True):
        if "params" in old:  # running the job also states today's further defaults and names
            for was, now in zip(old.pop("params"), new.pop("params"), strict=True):
                assert json.loads(was).items() <= json.loads(now).items()
            del old["objectives"], new["objectives"]
        assert old.equals(new)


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
    dm.write_report(stored.folder, plots=1)
    assert "2.814e-1" in (stored.folder / "report" / "index.html").read_text()


def test_its_job_still_names_the_same_runs(stored):
    """Ids may change only with a revision, as new ones make every user repeat their runs."""
    planned = read_study(stored.folder / "job.yaml").runs
    assert {run.run_id for run in planned} == set(stored.runs.run_id)
