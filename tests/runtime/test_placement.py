"""Placement and lost actors change the time, never the bits."""

import pytest
import ray

import distmoea as dm
from tests.runtime.studies import BOTH_KINDS, batches, run_watched
from tests.support import assert_same_as_in_process, write_job

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("local_ray")]


@pytest.mark.parametrize(
    ("placement", "evaluators", "n_processes"),
    [("packed", 0, 1), ("spread", 0, 3), ("packed", 3, 3), ("spread", 2, 2)],
)
def test_placement_keeps_the_bits(tmp_path, placement, evaluators, n_processes):
    job = write_job(tmp_path, f"{BOTH_KINDS}evaluators: {evaluators}")
    results = run_watched(job, placement=placement, workers=1)
    assert results.runs.placement.tolist() == [placement] * 2
    assert_same_as_in_process(results, job)
    assert len({process for process, _, _ in batches(tmp_path)}) == n_processes
    assert sum(rows for _, _, rows in batches(tmp_path)) == 6000


@pytest.mark.parametrize(("placement", "evaluators"), [("packed", 0), ("spread", 0), ("packed", 2)])
def test_a_killed_actor_resumes_from_its_checkpoint(tmp_path, placement, evaluators):
    job = write_job(tmp_path, f"{BOTH_KINDS}evaluators: {evaluators}")
    results = run_watched(
        job, fatal_batches=(100, 230), placement=placement, workers=1, checkpoint_seconds=0
    )
    assert results.runs.restarts.sum() == 2
    assert_same_as_in_process(results, job)
    # Starting afresh would repeat well over a thousand evaluations each time.
    assert sum(rows for _, _, rows in batches(tmp_path)) < 7000
    assert not list((tmp_path / "out" / "checkpoints").iterdir())


def test_retries_are_bounded(tmp_path):
    job = write_job(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]\nseeds: 2")
    runs = run_watched(job, fatal_batches=(1, 2, 3), retries=1, workers=1).runs
    assert sorted(runs.status) == ["failed", "finished"]
    assert "lost 2 times" in runs.error.dropna().item()


def test_a_run_that_progresses_between_losses_is_never_given_up(tmp_path):
    job = write_job(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]\nseeds: 1")
    results = run_watched(job, fatal_batches=(6, 13, 20), retries=1, checkpoint_seconds=0)
    assert results.runs.restarts.tolist() == [3]
    assert_same_as_in_process(results, job)


def test_auto_spreads_a_dear_run_only_when_a_core_is_idle(tmp_path):
    text = "algorithms: [slmo-emt]\nproblems: [smop1]\nseeds: 1\npopulation: 20\nevaluations: 1800"
    job = write_job(tmp_path, text)
    results = run_watched(job, seconds=0.01)
    assert results.runs.placement.tolist() == ["spread"]
    assert_same_as_in_process(results, job)
    cheap = dm.run_study(job, tmp_path / "cheap", quiet=True)
    assert cheap.runs.placement.tolist() == ["packed"]


def test_pools_for_more_runs_than_cpus_do_not_deadlock(tmp_path):
    problems = "[{name: zdt1, evaluators: 3}, zdt2, {name: zdt3, evaluators: {count: 2, cpus: 1}}]"
    job = write_job(
        tmp_path, f"algorithms: [nsga2]\nproblems: {problems}\nseeds: 4\nevaluations: 500"
    )
    assert dm.run_study(job, tmp_path / "out", quiet=True).runs.status.tolist() == ["finished"] * 12


def test_a_request_that_can_never_be_met_is_refused(tmp_path):
    cpus = int(ray.cluster_resources()["CPU"])
    job = write_job(tmp_path, f"{BOTH_KINDS}evaluators: {{count: {cpus + 1}, cpus: 1}}")
    with pytest.raises(
        dm.InputError, match=f"needs {cpus + 1} x 1 CPU, but there is room for {cpus}"
    ):
        dm.run_study(job, tmp_path / "out", quiet=True)
