import json
import shutil
import subprocess
import sys
from importlib import resources
from pathlib import Path

import jsonschema
import pytest
import yaml

import distmoea as dm
from distmoea.store import tracking
from tests.support import ROOT, assert_same_as_in_process, loopback_only, need_program

JOB = "algorithms: [slmo-emt]\nproblems: [smop1]\nseeds: 2\nevaluations: 3000\npopulation: 20"


@pytest.mark.submit
def test_ray_submit_and_ray_job_submit(tmp_path):
    need_program("sshd", "/usr/sbin/sshd")
    need_program("rsync")
    jobs = tmp_path / "project" / "jobs"
    jobs.mkdir(parents=True)
    shutil.copy(ROOT / "jobs" / "run.py", jobs)
    (jobs / "small.yaml").write_text(JOB)
    config = yaml.safe_load((ROOT / "cluster" / "ssh.yaml").read_text())
    config["provider"] |= {"head_ip": "127.0.0.1", "worker_ips": []}
    config["auth"] = {"ssh_user": "root", "ssh_private_key": str(tmp_path / "key")}
    config["setup_commands"] = []  # they would need a package index
    (tmp_path / "cluster.yaml").write_text(yaml.safe_dump(config))
    script = ["bash", ROOT / "tests/cluster/submit.sh", tmp_path, Path(sys.executable).parent]
    namespaces = ["--net", "--pid", "--fork", "--kill-child", "--mount-proc"]
    with (tmp_path / "log").open("w") as log:
        done = subprocess.run(
            loopback_only(*script, namespaces=namespaces),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            timeout=400,
        )
    assert done.returncode == 0, (tmp_path / "log").read_text()[-6000:]

    shutil.rmtree(tmp_path / "head")
    for folder, placement in (("by-submit", "packed"), ("by-job", "spread")):
        results = dm.load(tmp_path / folder)
        assert results.runs.placement.tolist() == [placement] * 2
        assert_same_as_in_process(results, jobs / "small.yaml")
        # The folder has been copied down, and MLflow still finds its artifacts.
        tracker = tracking.Tracker(results.folder)
        assert tracker.missing() == []
        client = tracking.connect(tracker.uri)
        mirrored = client.search_runs([tracker.experiment_id])
        assert [len(client.list_artifacts(run.info.run_id)) for run in mirrored] == [3, 3]


@pytest.mark.parametrize("name", ["ssh.yaml", "aws.yaml"])
def test_cluster_files_fit_rays_schema(name):
    schema = json.loads(resources.files("ray.autoscaler").joinpath("ray-schema.json").read_text())
    jsonschema.validate(yaml.safe_load((ROOT / "cluster" / name).read_text()), schema)


def test_the_other_cluster_files_parse():
    claim, cluster = yaml.safe_load_all((ROOT / "cluster" / "kuberay.yaml").read_text())
    (volume,) = cluster["spec"]["headGroupSpec"]["template"]["spec"]["volumes"]
    assert volume["persistentVolumeClaim"]["claimName"] == claim["metadata"]["name"]
    assert subprocess.run(["bash", "-n", ROOT / "cluster" / "slurm.sbatch"]).returncode == 0
