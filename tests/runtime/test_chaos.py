"""Nodes come and go at random. DISTMOEA_CHAOS_SEEDS=20 tries more than the one seed."""

import os
import random
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from tests.runtime.studies import BOTH_KINDS, empty_cluster, run_watched
from tests.support import assert_same_as_in_process, write_job

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("seed", range(int(os.environ.get("DISTMOEA_CHAOS_SEEDS", 1))))
def test_a_study_ends_with_the_same_bits(tmp_path, seed):
    chance = random.Random(seed)
    placement, pool = [("packed", 0), ("spread", 0), ("packed", 3), ("auto", 0)][seed % 4]
    job = write_job(tmp_path, f"{BOTH_KINDS}evaluators: {pool}".replace("seeds: 1", "seeds: 2"))
    with empty_cluster() as cluster, ThreadPoolExecutor() as threads:
        options = {"placement": placement, "checkpoint_seconds": 0.2, "wait_seconds": 90}
        study = threads.submit(run_watched, job, seconds=0.002, **options)
        nodes, n_killed = [], 0
        while n_killed < 3:
            # From within the actors' start to the middle of a run.
            wait([study], chance.uniform(0, chance.choice([2, 8]) if nodes else 1))
            if study.done():
                break
            if len(nodes) > chance.randrange(2):
                cluster.remove_node(nodes.pop(chance.randrange(len(nodes))), allow_graceful=False)
                n_killed += 1
            else:
                nodes.append(cluster.add_node(num_cpus=chance.randint(1, 2), wait=False))
        cluster.add_node(num_cpus=2, wait=False)
        results = study.result()
    assert results.runs.status.tolist() == ["finished"] * 4
    assert_same_as_in_process(results, job)
