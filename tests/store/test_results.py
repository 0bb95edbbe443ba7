import json
import shutil

import duckdb
import numpy as np
import pandas as pd
import pytest

import distmoea as dm
from distmoea.store import tracking
from tests.support import assert_same_as_in_process


def test_runs_have_the_bits_of_minimize(small_study):
    assert len(small_study.runs) == 18
    assert_same_as_in_process(small_study, small_study.folder.parent / "job.yaml")


def test_plain_pandas_and_duckdb_see_every_column(small_study, tmp_path):
    folder = shutil.copytree(small_study.folder, tmp_path / "copy")
    for table, column in (("history", "real_transfer_probability"), ("fronts", "f3")):
        expected = getattr(small_study, table)[column].count()
        assert expected > 0
        assert pd.read_parquet(folder / table)[column].count() == expected
        sql = f"select count({column}) from read_parquet(?)"
        assert duckdb.execute(sql, [f"{folder}/{table}/*.parquet"]).fetchone() == (expected,)


def test_query_joins_the_tables(small_study):
    sql = "select count(*) n from runs join fronts using (run_id) where label = 'nsga2'"
    assert (
        small_study.query(sql).n[0] == small_study.runs.query("label == 'nsga2'").n_solutions.sum()
    )
    with pytest.raises(dm.InputError, match="The tables are runs"):
        small_study.query("select * from run")


def test_mlflow_has_parameters_curves_and_artifacts(small_study, tmp_path):
    client = tracking.connect(tracking.own_uri(small_study.folder))
    mirrored = client.search_runs([client.get_experiment_by_name("small").experiment_id])
    assert [run.info.status for run in mirrored] == ["FINISHED"] * 18
    ours = small_study.runs.query("label == 'slmo-emt'").iloc[0]
    (run,) = (run for run in mirrored if run.data.tags["distmoea.run_id"] == ours.run_id)
    assert (run.data.params["seed"], run.data.params["algorithm.d1"]) == ("1", "0.25")
    assert run.data.tags["version.numpy"] == np.__version__
    assert run.data.metrics["igd"] == ours.igd
    steps = [
        m.step for m in client.get_metric_history(run.info.run_id, "mask_transfer_probability")
    ]
    assert (min(steps), max(steps)) == (60, 2000)
    front = pd.read_parquet(client.download_artifacts(run.info.run_id, "fronts.parquet", tmp_path))
    assert front.f1.tolist() == small_study.solutions(ours.run_id)[1][:, 0].tolist()


def test_foreign_and_future_folders_are_refused(tmp_path):
    with pytest.raises(dm.InputError, match="not a results folder"):
        dm.load(tmp_path)
    (tmp_path / "study.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(dm.InputError, match="upgrade"):
        dm.load(tmp_path)
