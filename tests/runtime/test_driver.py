import socket
from dataclasses import replace

import pytest

import distmoea as dm
from distmoea.core.problem import Problem
from distmoea.runtime import driver
from distmoea.runtime.options import Options
from distmoea.store import tracking
from distmoea.study.job import read_study
from tests.support import write_job

pytestmark = pytest.mark.usefixtures("local_ray")


def run(folder, algorithms, seeds=2):
    job = f"algorithms: [{algorithms}]\nproblems: [smop1]\nseeds: {seeds}\nevaluations: 900"
    return dm.run_study(write_job(folder, job), folder / "out", quiet=True).runs


def mirrored(uri):
    client = tracking.connect(uri)
    return client.search_runs([client.get_experiment_by_name("job").experiment_id])


def test_an_edited_job_makes_only_what_is_new_and_loses_nothing(tmp_path):
    first = run(tmp_path, "{name: slmo-emt, label: a}")
    more = run(tmp_path, "{name: slmo-emt, label: b}", seeds=3)
    assert more.label.tolist() == ["b"] * 3
    assert more.finished_at[:2].tolist() == first.finished_at.tolist()
    changed = run(tmp_path, "{name: slmo-emt, label: b, params: {d1: 0.5}}", seeds=3)
    assert len(changed) == 3
    assert not set(changed.run_id) & set(more.run_id)
    assert run(tmp_path, "{name: slmo-emt, label: b}", seeds=3).equals(more)
    in_mlflow = mirrored(tracking.own_uri(tmp_path / "out"))
    assert sorted(run.data.tags["distmoea.run_id"] for run in in_mlflow) == sorted(more.run_id)


def test_a_failed_run_is_recorded_and_tried_again(tmp_path, monkeypatch):
    class Broken(Problem):
        def objectives(self, X):
            raise ZeroDivisionError("no luck")

    uri = f"sqlite:///{tmp_path}/mine.db"
    monkeypatch.setenv("MLFLOW_TRACKING_URI", uri)
    study = read_study(write_job(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]\nseeds: 3"))
    broken = replace(study.runs[0].instance, problem=Broken([0] * 30, [1] * 30, 2))
    faulty = replace(study, runs=[replace(study.runs[0], instance=broken), *study.runs[1:]])
    arguments = (tmp_path / "out", Options(), driver.messages(quiet=True))
    runs = driver.execute(faulty, *arguments).runs
    assert runs.status.tolist() == ["failed", "finished", "finished"]
    assert "Traceback" in runs.error[0]
    assert "ZeroDivisionError: no luck" in runs.error[0]
    assert sorted(run.info.status for run in mirrored(uri)) == ["FAILED", "FINISHED", "FINISHED"]
    assert set(driver.execute(study, *arguments).runs.status) == {"finished"}
    assert [run.info.status for run in mirrored(uri)] == ["FINISHED"] * 3
    assert not (tmp_path / "out" / "mlflow.db").exists()


@pytest.mark.slow
def test_an_unreachable_tracking_server_loses_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")
    job = write_job(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]\nseeds: 2")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        assert set(dm.run_study(job, tmp_path / "out").runs.status) == {"finished"}
    assert "MLflow is behind" in capsys.readouterr().err
    monkeypatch.delenv("MLFLOW_TRACKING_URI")
    dm.run_study(job, tmp_path / "out", quiet=True)
    assert len(mirrored(tracking.own_uri(tmp_path / "out"))) == 2


@pytest.mark.slow
def test_a_run_that_mlflow_was_left_with_is_replaced(tmp_path):
    run(tmp_path, "nsga2")
    uri = tracking.own_uri(tmp_path / "out")
    tracking.connect(uri).update_run(mirrored(uri)[0].info.run_id, "RUNNING")
    run(tmp_path, "nsga2")
    assert [one.info.status for one in mirrored(uri)] == ["FINISHED"] * 2
