"""A cluster of several nodes on this machine. Its head has no CPUs."""

from concurrent.futures import ThreadPoolExecutor

import numba
import pytest
import ray

import distmoea as dm
from distmoea.runtime.actors import versions
from tests.runtime.studies import (
    BOTH_KINDS,
    STUCK,
    assert_simulators_ended,
    batches,
    empty_cluster,
    run_watched,
)
from tests.support import assert_same_as_in_process, wait_until, write_job

pytestmark = pytest.mark.slow

OWN_PROBLEM = """
import pathlib, time
import ray
import distmoea as dm
import helper

def objectives(X):
    here = pathlib.Path(__file__).parent
    (here / f"node-{ray.get_runtime_context().get_node_id()}").touch()
    while len(list(here.glob("node-*"))) < 2:
        time.sleep(0.1)
    return helper.squares(X), helper.squares(X - 1)

problem = dm.FunctionProblem(objectives, [-1] * 9, [1] * 9, n_obj=2)
"""


@pytest.fixture(scope="module")
def cluster():
    with empty_cluster() as nodes:
        yield nodes


def test_a_cluster_that_stays_too_small_says_so(cluster, tmp_path, capsys):
    job = write_job(tmp_path, f"{BOTH_KINDS}evaluators: {{count: 1, gpus: 1}}")
    with pytest.raises(dm.InputError, match=r"1 GPU, but there is room for 0.*add nodes"):
        dm.run_study(job, tmp_path / "out", address=cluster.address, wait_seconds=2)
    assert "waiting up to 2 s for more nodes" in capsys.readouterr().err


def test_late_nodes_are_used_and_a_killed_one_is_survived(cluster, tmp_path):
    job = write_job(tmp_path, BOTH_KINDS)
    options = {"address": cluster.address, "placement": "packed", "checkpoint_seconds": 0.2}
    with ThreadPoolExecutor() as threads:
        study = threads.submit(run_watched, job, seconds=0.002, **options)
        doomed = cluster.add_node(num_cpus=2)
        wait_until(lambda: len(list(tmp_path.glob("out/checkpoints/[!.]*"))) == 2)
        cluster.remove_node(doomed, allow_graceful=False)
        late = cluster.add_node(num_cpus=2)
        results = study.result()
    cluster.remove_node(late)
    assert results.runs.restarts.tolist() == [1, 1]
    assert len({node for _, node, _ in batches(tmp_path)}) == 2
    assert_same_as_in_process(results, job)


@pytest.mark.parametrize("has_address", [True, False], ids=["address", "callers own ray"])
def test_a_pool_larger_than_the_node_that_arrives_shares_it(cluster, tmp_path, has_address):
    job = write_job(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]\nseeds: 1\nevaluators: 3")
    options = {"address": cluster.address} if has_address else {}
    with ThreadPoolExecutor() as threads:
        study = threads.submit(dm.run_study, job, tmp_path / "out", wait_seconds=60, **options)
        wait_until(lambda: study.done() or "PENDING" in states(ray.util.placement_group_table()))
        node = cluster.add_node(num_cpus=1)
        assert_same_as_in_process(study.result(), job)
    cluster.remove_node(node)


def states(table):
    return [group["state"] for group in table.values()]


def test_a_node_lost_while_its_actors_start_is_one_failure(cluster, tmp_path):
    job = write_job(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]\nseeds: 6")
    doomed = cluster.add_node(num_cpus=6)
    with ThreadPoolExecutor() as threads:
        study = threads.submit(dm.run_study, job, tmp_path / "out", quiet=True)
        wait_until(lambda: states(ray.util.placement_group_table()).count("CREATED") == 6)
        wait_until(lambda: "ALIVE" in {a["State"] for a in ray._private.state.actors().values()})
        cluster.remove_node(doomed, allow_graceful=False)
        late = cluster.add_node(num_cpus=1)
        assert_same_as_in_process(study.result(), job)
    cluster.remove_node(late)


@pytest.mark.parametrize(
    ("entry", "node"),
    [
        ("resources: {licence: 1, gpus: 0.5}", {"resources": {"licence": 1}, "num_gpus": 1}),
        ("resources: {memory: 600MB}", {"memory": 2**30}),
        ("n_var: 30000", {"memory": 2**30}),  # estimated at 0.65 GB
        ("n_var: 30000", {"memory": 2**29}),
    ],
)
def test_runs_wait_for_what_they_reserve(cluster, tmp_path, entry, node):
    text = f"algorithms: [nsga2]\nproblems: [{{name: zdt1, {entry}}}]\nseeds: 3\nevaluations: 200"
    added = cluster.add_node(num_cpus=2, **node)
    results = run_watched(write_job(tmp_path, text), seconds=0.004)
    cluster.remove_node(added)
    assert results.runs.status.tolist() == ["finished"] * 3
    assert len({process for process, _, _ in batches(tmp_path)}) == 1


def test_a_stuck_simulator_is_ended_on_another_node(cluster, tmp_path):
    (tmp_path / "stuck.py").write_text(STUCK)
    text = "algorithms: [nsga2]\nproblems: ['stuck.py:waiting']\nseeds: 1\ntimeout: 1"
    node = cluster.add_node(num_cpus=1)
    runs = dm.run_study(write_job(tmp_path, text), tmp_path / "out", quiet=True).runs
    assert "longer than the timeout of 1 s" in runs.error[0]
    assert_simulators_ended(tmp_path)
    cluster.remove_node(node)


def test_other_libraries_on_a_worker_get_one_warning(cluster, tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(versions(), "numba", "0.1")
    job = write_job(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]\nseeds: 2")
    node = cluster.add_node(num_cpus=2)
    dm.run_study(job, tmp_path / "out")
    cluster.remove_node(node)
    assert capsys.readouterr().err.count(f"has numba {numba.__version__} and the driver 0.1") == 1


def test_a_users_own_files_reach_both_nodes(cluster, tmp_path):
    (tmp_path / "helper.py").write_text("def squares(X):\n    return (X**2).sum(axis=1)")
    (tmp_path / "mine.py").write_text(OWN_PROBLEM)
    job = "algorithms: [slmo-emt]\nproblems: ['mine.py:problem']\nseeds: 4\nevaluations: 1500"
    nodes = [cluster.add_node(num_cpus=1) for _ in range(2)]
    results = dm.run_study(write_job(tmp_path, job), tmp_path / "out", address=cluster.address)
    for node in nodes:
        cluster.remove_node(node)
    assert results.runs.status.tolist() == ["finished"] * 4
    assert len(list(tmp_path.glob("node-*"))) == 2
    assert (results.runs.hv > 0).all()
