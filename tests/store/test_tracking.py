"""MLflow follows the folder, and loses nothing of its user's."""

import shutil
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing

import psutil
import pytest
from mlflow.entities import Param

import distmoea as dm
from distmoea.store import tracking
from distmoea.store.tracking import entries
from tests.support import store_study, wait_until, write_job

pytestmark = pytest.mark.filterwarnings("ignore::distmoea.RunWarning")

OWN = """
import distmoea as dm
problem = dm.FunctionProblem(lambda X: (X[:, 0], X.sum(axis=1) - 2 * X[:, 0]), [0] * 4, [1] * 4, 2)
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """`mlflow server` with served artifacts."""
    home = tmp_path_factory.mktemp("server")
    tracking.connection.connect_to_own(home)
    with socket.create_server(("127.0.0.1", 0)) as trial:
        port = trial.getsockname()[1]
    options = [f"--backend-store-uri={tracking.own_uri(home)}", f"--port={port}", "--workers=1"]
    command = ["env", "MLFLOW_SERVER_ENABLE_JOB_EXECUTION=false", sys.executable, "-m", "mlflow"]
    process = psutil.Popen([*command, "server", "--serve-artifacts", *options], cwd=home)
    try:
        wait_until(lambda: _listens(port))
        yield f"http://127.0.0.1:{port}"
    finally:
        for one in (*process.children(recursive=True), process):
            one.kill()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(params=["own", "server"])
def store(request, monkeypatch):
    if request.param == "server":
        monkeypatch.setenv("MLFLOW_TRACKING_URI", request.getfixturevalue("server"))
    return request.param


def study(folder, algorithms="nsga2", problem="zdt1", seeds=2, name="job"):
    (folder.parent / "own.py").write_text(OWN)
    text = f"algorithms: [{algorithms}]\nproblems: [{problem}]\nseeds: {seeds}\nname: {name}"
    job = write_job(folder.parent, f"{text}\nevaluations: 100\npopulation: 10")
    store_study(job, folder)
    return dm.run_study(job, folder)


def logged(folder):
    """The client, and the folder's active runs in all experiments."""
    client = tracking.connect(tracking.Tracker(folder).uri)
    experiments = [one.experiment_id for one in client.search_experiments()]
    ours = f"tags.`distmoea.folder` = '{dm.load(folder)._manifest['id']}'"
    return client, client.search_runs(experiments, ours, order_by=["params.seed"])


def test_renaming_rescoring_and_superseding_keep_the_users_notes(tmp_path, store):
    def problem(corner):
        return f"{{name: 'own.py:problem', reference_point: [{corner}, 9]}}"

    folder = tmp_path / "out"
    study(folder, "{name: nsga2, label: old}", problem(2))
    client, (first, second) = logged(folder)
    client.set_tag(first.info.run_id, "mlflow.note.content", "my note")
    client.log_text(first.info.run_id, "mine", "mine.txt")
    client.update_run(second.info.run_id, name="my favourite")
    study(folder, "{name: smpso, label: old}", problem(2))
    assert [run.data.params["algorithm"] for run in logged(folder)[1]] == ["smpso"] * 2

    results = study(folder, "{name: nsga2, label: new}", problem(5), name="another job")
    runs = [run for run in logged(folder)[1] if run.data.params["algorithm"] == "nsga2"]
    assert len(logged(folder)[1]) == 4
    assert [run.info.run_id for run in runs] == [first.info.run_id, second.info.run_id]
    assert [run.info.run_name for run in runs] == ["new problem D=4 seed 1", "my favourite"]
    assert (runs[0].data.tags["label"], runs[0].data.tags["mlflow.note.content"]) == (
        "new",
        "my note",
    )
    hv = results.runs.query("label == 'new'").hv.iloc[0]
    assert runs[0].data.metrics["hv"] == hv > first.data.metrics["hv"]
    files = {file.path for file in client.list_artifacts(first.info.run_id)}
    assert files > {"mine.txt", "front.svg", "front.csv", "fronts.parquet"}
    if store == "own":
        assert runs[0].data.params["label"] == "new"
        assert len(client.get_metric_history(first.info.run_id, "hv")) == 10
    assert tracking.Tracker(folder).missing() == []


def test_an_older_copy_changes_nothing_in_a_shared_store(tmp_path, monkeypatch, server):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", server)
    study(tmp_path / "head", "{name: nsga2, label: old}", seeds=1)
    shutil.copytree(tmp_path / "head", tmp_path / "laptop")
    study(tmp_path / "head", "{name: nsga2, label: new}", seeds=3)
    assert tracking.Tracker(tmp_path / "laptop").missing() == []
    assert [run.data.tags["label"] for run in logged(tmp_path / "laptop")[1]] == ["new"] * 3


def test_one_refused_run_does_not_stop_the_others(tmp_path, monkeypatch, capsys):
    params, refused = entries.params, Param("no+such+key", "")
    monkeypatch.setattr(entries, "params", lambda row: params(row) + [refused] * (row["seed"] == 1))
    study(tmp_path / "out", seeds=3)
    statuses = sorted(run.info.status for run in logged(tmp_path / "out")[1])
    assert statuses == ["FINISHED", "FINISHED", "KILLED"]
    assert "MLflow refused 1 of the runs" in capsys.readouterr().err


def test_a_long_name_is_cut_before_its_seed(tmp_path):
    study(
        tmp_path / "out",
        f"{{name: nsga2, label: {'a' * 200}}}",
        f"{{name: zdt1, label: {'b' * 200}}}",
    )
    name = logged(tmp_path / "out")[1][1].info.run_name
    assert (len(name), name[-8:]) == (250, "0 seed 2")


def test_a_relative_database_is_the_same_from_any_folder(tmp_path, monkeypatch):
    (work := tmp_path / "a b%20").mkdir()
    monkeypatch.chdir(work)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///mlflow.db")
    tracking.connection.connect_to_own(work)
    study(tmp_path / "out")
    assert tracking.Tracker(tmp_path / "out").uri == tracking.own_uri(work)
    assert len(logged(tmp_path / "out")[1]) == 2


def test_a_file_store_gets_advice_that_helps(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", (tmp_path / "mlruns").as_uri())
    study(tmp_path / "out")
    assert capsys.readouterr().err.strip().endswith("or use sqlite:///FILE.")


def test_an_older_database_is_upgraded_if_it_is_the_folders_own(tmp_path, monkeypatch, capsys):
    from alembic import command
    from mlflow.store.db.utils import _get_alembic_config

    study(tmp_path / "first")
    client, (run, _) = logged(tmp_path / "first")
    client.set_tag(run.info.run_id, "mine", "kept")
    for name in ("own", "shared", "later"):
        shutil.copytree(tmp_path / "first", tmp_path / name)
        command.downgrade(_get_alembic_config(tracking.own_uri(tmp_path / name)), "-1")
    old = (tmp_path / "own" / "mlflow.db").stat().st_size
    study(tmp_path / "own", seeds=3)
    assert [run.data.tags.get("mine") for run in logged(tmp_path / "own")[1]] == [
        "kept",
        None,
        None,
    ]
    assert [path.stat().st_size for path in tmp_path.glob("own/mlflow.db.*.backup")] == [old]

    with closing(sqlite3.connect(tmp_path / "later" / "mlflow.db")) as database, database:
        database.execute("UPDATE alembic_version SET version_num = 'unknown'")
    study(tmp_path / "later")
    assert "upgrade mlflow" in capsys.readouterr().err
    monkeypatch.setenv("MLFLOW_TRACKING_URI", tracking.own_uri(tmp_path / "shared"))
    study(tmp_path / "first")
    assert "mlflow db upgrade" in capsys.readouterr().err


def test_a_study_with_nothing_to_do_imports_neither_ray_nor_mlflow(tmp_path):
    study(tmp_path / "out")
    code = "import sys, distmoea; distmoea.run_study('job.yaml', 'out'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split()
    assert "distmoea.store.tracking.mirror" in modules
    assert not {"ray", "mlflow"} & set(modules)
