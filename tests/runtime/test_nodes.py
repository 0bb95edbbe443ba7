"""A cluster of several nodes on this machine. Its head has no CPUs."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import ray
from ray.cluster_utils import Cluster

import distmoea as dm
from distmoea.runtime.connection import environment, loopback_settings
from tests.runtime.studies import BOTH_KINDS, batches, run_watched
from tests.support import assert_same_as_in_process, wait_until, write_job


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
