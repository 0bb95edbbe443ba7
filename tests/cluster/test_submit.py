import json
import re
import shutil
import subprocess
import sys
from importlib import metadata, resources
from pathlib import Path

import jsonschema
import pytest
import yaml
from packaging.requirements import Requirement

import distmoea as dm
from distmoea.store import tracking
from tests.support import ROOT, assert_same_as_in_process, loopback_only, need_program, write_job

JOB = """
algorithms: [slmo-emt]
problems: ["held.py:problem"]
seeds: 4
evaluations: 3000
population: 20
"""
HELD = """
import pathlib, socket, time
import distmoea as dm

scratch, smop = {scratch!r}, dm.get_problem("smop1", n_var=50)

def objectives(X):
    while not pathlib.Path(scratch, "go").exists():
        pathlib.Path(scratch, "seen-" + socket.gethostname()).touch()
        time.sleep(0.2)
    return smop.evaluate(X)

problem = dm.FunctionProblem(objectives, smop.lower, smop.upper, 2, front=smop.reference_front())
"""


@pytest.fixture
def job(tmp_path):
    """In a copy of what a clone has for clusters."""
    shutil.copytree(ROOT / "cluster", tmp_path / "project" / "cluster")
    (jobs := tmp_path / "project" / "jobs").mkdir()
    shutil.copy(ROOT / "jobs" / "run.py", jobs)
    (jobs / "held.py").write_text(HELD.format(scratch=str(tmp_path)))
    return write_job(jobs, JOB, "small.yaml")


def drive(script, scratch):
    command = ["bash", Path(__file__).with_name(script), scratch, Path(sys.executable).parent]
    namespaces = ["--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc"]
    with (scratch / "log").open("w") as log:
        done = subprocess.run(
            ["timeout", "--signal=KILL", "600", *loopback_only(*command, namespaces=namespaces)],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
    logs = [scratch / "log", *scratch.glob("project/slurm-*.out")]
    assert done.returncode == 0, "".join(log.read_text()[-6000:] for log in logs)


@pytest.mark.submit
def test_slurm_with_two_nodes(tmp_path, job):
    need_program("slurmctld", "/usr/sbin/slurmctld")
    drive("slurm.sh", tmp_path)
    assert_same_as_in_process(dm.load(tmp_path / "project/results/small"), job)
    raylets = (tmp_path / "raylets").read_text()
    assert [int(n) > 1024 for n in re.findall(r"open files +(\d+)", raylets)] == [True] * 2
    assert re.findall(r"CPU,(\d+)", raylets) == ["1"] * 2
    assert [int(n) >> 20 for n in re.findall(r",memory,(\d+)", raylets)] == [2100] * 2


@pytest.mark.submit
def test_ray_submit_over_three_hosts_of_which_one_is_cut_off(tmp_path, job):
    need_program("sshd", "/usr/sbin/sshd")
    need_program("rsync")
    config = yaml.safe_load((ROOT / "cluster" / "ssh.yaml").read_text())
    config["provider"] |= {"head_ip": "10.77.0.10", "worker_ips": ["10.77.0.11", "10.77.0.12"]}
    config["auth"] = {"ssh_user": "root", "ssh_private_key": str(tmp_path / "key")}
    config["setup_commands"] = []  # they would need a package index
    config["head_start_ray_commands"][0] += " --num-cpus=1"
    config["worker_start_ray_commands"][0] += f" --num-cpus=1 >> {tmp_path}/started"
    (tmp_path / "cluster.yaml").write_text(yaml.safe_dump(config))
    drive("submit.sh", tmp_path)

    assert "3 running" in (tmp_path / "status").read_text()
    assert int((tmp_path / "raylets").read_text()) == 3
    assert dm.load(tmp_path / "by-submit").runs.restarts.sum() == 1
    shutil.rmtree(tmp_path / "head")
    for folder, placement in (("by-submit", "packed"), ("by-job", "spread")):
        results = dm.load(tmp_path / folder)
        assert results.runs.placement.tolist() == [placement] * 4
        assert_same_as_in_process(results, job)
        # The folder has been copied down, and MLflow still finds its artifacts.
        tracker = tracking.Tracker(results.folder)
        assert tracker.missing() == []
        client = tracking.connect(tracker.uri)
        mirrored = client.search_runs([tracker.experiment_id])
        assert [len(client.list_artifacts(run.info.run_id)) for run in mirrored] == [5] * 4


@pytest.mark.parametrize("name", ["ssh.yaml", "aws.yaml"])
def test_cluster_files_fit_rays_schema(name):
    schema = json.loads(resources.files("ray.autoscaler").joinpath("ray-schema.json").read_text())
    jsonschema.validate(yaml.safe_load((ROOT / "cluster" / name).read_text()), schema)


def test_deleting_the_ray_cluster_keeps_the_results():
    (cluster,) = yaml.safe_load_all((ROOT / "cluster" / "kuberay.yaml").read_text())
    claim = yaml.safe_load((ROOT / "cluster" / "kuberay-results.yaml").read_text())
    (volume,) = cluster["spec"]["headGroupSpec"]["template"]["spec"]["volumes"]
    assert volume["persistentVolumeClaim"]["claimName"] == claim["metadata"]["name"]


def test_the_pinned_versions_are_allowed_ones():
    pins = dict(re.findall(r"(.+)==(.+)", (ROOT / "cluster" / "versions.txt").read_text()))
    assert {"python", "ray", "numpy", "numba"} <= pins.keys()
    for needed in map(Requirement, metadata.requires("distmoea")):
        assert needed.name not in pins or pins[needed.name] in needed.specifier
