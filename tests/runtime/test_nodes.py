"""A cluster of several nodes on this machine. Its head has no CPUs."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import ray
from ray.cluster_utils import Cluster

import distmoea as dm
from distmoea.runtime.connection import environment, loopback_settings
from tests.runtime.studies import BOTH_KINDS, batches, run_watched
from tests.support import assert_same_as_in_process, wait_until, write_job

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
    with loopback_settings() as home, environment(home):
        nodes = Cluster(True, head_node_args={"num_cpus": 0, "include_dashboard": False})
        try:
            ray.init(nodes.address)
            yield nodes
        finally:
            ray.shutdown()
            nodes.shutdown()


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


@pytest.mark.parametrize("address", ["ray://127.0.0.1:10001", "head"])
def test_a_wrong_address_is_explained(address):
    from distmoea.runtime.connection import _join

    with pytest.raises(dm.InputError, match="auto or HOST:PORT"):
        _join(address)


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
