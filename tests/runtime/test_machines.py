"""Starting Ray on a machine that is confined, loaded or short of memory."""

import os
import resource

import psutil
import pytest
import ray

import distmoea as dm
from distmoea.core import machine
from distmoea.runtime.connection import connected
from tests.support import write_job

pytestmark = pytest.mark.slow

GREEDY = """
import pathlib, time
import numpy as np, ray
import distmoea as dm

def objectives(X):
    (bundle,) = ray.util.get_current_placement_group().bundle_specs
    with pathlib.Path(__file__).with_name("reserved").open("a") as file:
        print(bundle["memory"], file=file)
    if bundle["memory"] < 2**29:
        held = np.ones(2**28)
        time.sleep(60)
    return X[:, :2]

problem = dm.FunctionProblem(objectives, [0] * 3, [1] * 3, 2)
"""


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/job/step",
            {"job/memory.max": 2**30, "job/step/memory.max": "max", "job/cpu.max": "150 100"},
        ),
        (
            "4:memory:/gone\n1:cpu,cpuacct:/job",
            {
                "memory/memory.limit_in_bytes": 2**30,
                "cpu/cpu.cfs_quota_us": -1,
                "cpu/cpu.cfs_period_us": 100,
                "cpu/job/cpu.cfs_quota_us": 50,
                "cpu/job/cpu.cfs_period_us": 100,
            },
        ),
    ],
)
def test_the_limits_of_a_control_group_hold(tmp_path, monkeypatch, membership, files):
    for name, text in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(machine, "_CGROUPS", tmp_path)
    assert (machine.memory_bytes(), machine.cpu_count()) == (2**30, 1)
    with pytest.raises(dm.InputError, match="this machine has 1 GB"):
        dm.minimize(dm.get_problem("zdt1", n_var=200_000), "nsga2", evaluations=100)


@pytest.fixture
def confined():
    cpus, files = os.sched_getaffinity(0), resource.getrlimit(resource.RLIMIT_NOFILE)
    os.sched_setaffinity(0, {min(cpus)})
    resource.setrlimit(resource.RLIMIT_NOFILE, (1024, files[1]))
    yield min(files[1], 65_536)
    os.sched_setaffinity(0, cpus)
    resource.setrlimit(resource.RLIMIT_NOFILE, files)


def time_out(monkeypatch, n_failures):
    """Makes Ray's own wait for its first process end as it does on a loaded machine."""
    failures, start = iter(range(n_failures)), ray._private.node.Node.start_ray_processes

    def slowly(node):
        if next(failures, None) is not None:
            raise Exception("The current node timed out during startup.")
        start(node)

    monkeypatch.setattr(ray._private.node.Node, "start_ray_processes", slowly)


def heads():
    children = [c for c in psutil.Process().children() if c.status() != psutil.STATUS_ZOMBIE]
    return [child for child in children if child.name() == "gcs_server"]


def test_a_second_try_keeps_to_the_allowed_cpus_and_may_open_more_files(confined, monkeypatch):
    time_out(monkeypatch, 1)
    with connected():
        assert ray.cluster_resources()["CPU"] == 1
        (head,) = heads()
        assert head.rlimit(resource.RLIMIT_NOFILE)[0] >= confined


def test_a_ray_that_never_starts_is_explained(tmp_path, monkeypatch):
    time_out(monkeypatch, 3)
    job = write_job(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]")
    with pytest.raises(dm.InputError, match=r"(?s)did not start in 3 tries.*timed out.*overloaded"):
        dm.run_study(job, tmp_path / "out")
    assert not heads()


@pytest.mark.parametrize(
    ("address", "words"), [("ray://127.0.0.1:10001", "Ray Client"), ("head", "auto or HOST:PORT")]
)
def test_a_wrong_address_is_explained(tmp_path, address, words):
    job = write_job(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]")
    with pytest.raises(dm.InputError, match=words):
        dm.run_study(job, tmp_path / "out", address=address)


def test_a_run_that_ray_kills_for_memory_gets_more(tmp_path, monkeypatch, capsys):
    from ray._common.utils import get_system_memory
    from ray._private.utils import get_used_memory

    (tmp_path / "greedy.py").write_text(GREEDY)
    text = "algorithms: [nsga2]\nproblems: ['greedy.py:problem']\nseeds: 2\nevaluations: 100"
    threshold = (get_used_memory() + 2 * 2**30) / get_system_memory()
    monkeypatch.setenv("RAY_memory_usage_threshold", str(threshold))
    monkeypatch.setenv("RAY_min_memory_free_bytes", "-1")
    runs = dm.run_study(write_job(tmp_path, text), tmp_path / "out", workers=1).runs
    assert runs.status.tolist() == ["finished"] * 2
    first, *later = map(float, (tmp_path / "reserved").read_text().split())
    assert min(later) >= 2 * first
    assert "resuming it with more memory" in capsys.readouterr().err
