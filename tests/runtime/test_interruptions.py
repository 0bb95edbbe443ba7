"""What happens to the driver itself."""

import signal
import subprocess
from contextlib import contextmanager, suppress

import psutil
import pytest

import distmoea as dm
from distmoea.store import tracking
from tests.runtime.studies import STUCK, assert_simulators_ended
from tests.support import (
    DISTMOEA,
    assert_same_as_in_process,
    cli,
    loopback_only,
    wait_until,
    write_job,
)

pytestmark = pytest.mark.slow

LONG = """
algorithms: [slmo-emt, {name: nsga2, islands: 2}]
problems: [{name: smop1, n_var: 300}]
seeds: 1
evaluations: 1e6
"""


@contextmanager
def driver(job, *options):
    command = [*DISTMOEA, "run", job, "--out", job.parent / "out", *options]
    with subprocess.Popen(
        command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def stop(process, number):
    """Send a signal, and wait until the driver and all that it started have gone."""
    started = psutil.Process(process.pid).children(recursive=True)
    assert len(started) > 3
    agents = [child for child in started if "Agent" in " ".join(child.cmdline())]
    process.send_signal(number)
    process.wait(60)
    if number == signal.SIGKILL:  # these two would spend a minute trying to report the death
        for agent in agents:
            with suppress(psutil.NoSuchProcess):
                agent.kill()

    def gone(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(gone, started)), seconds=60)


def test_after_kill_9_a_rerun_resumes_to_the_same_bits(tmp_path):
    job = write_job(tmp_path, LONG)
    with driver(job, "--checkpoint-seconds", "0.3") as process:
        wait_until(lambda: len(list(tmp_path.glob("out/checkpoints/[!.]*"))) == 2)
        with pytest.raises(dm.InputError, match="another distmoea run is writing"):
            dm.run_study(job, tmp_path / "out")
        stop(process, signal.SIGKILL)
    assert dm.load(tmp_path / "out").runs.empty
    assert "0 running, 0 failed, 2 waiting\nNo driver" in cli("status", tmp_path / "out").stdout
    cli("run", job, "--out", tmp_path / "out")
    assert_same_as_in_process(dm.load(tmp_path / "out"), job)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["ctrl-c", "sigterm"])
def test_a_signal_stops_everything_cleanly(tmp_path, number):
    job = write_job(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]\nseeds: 5000")
    with driver(job) as process:
        wait_until(lambda: len(list(tmp_path.glob("out/mlartifacts/*"))) > 3)
        stop(process, number)
    assert process.returncode != 0
    assert 3 < len(dm.load(tmp_path / "out").runs) < 5000
    client = tracking.connect(tracking.own_uri(tmp_path / "out"))
    assert {run.info.status for run in client.search_runs(["1"])} == {"FINISHED"}


def test_status_follows_a_study_and_ctrl_c_ends_its_simulator(tmp_path):
    (tmp_path / "stuck.py").write_text(f"{STUCK}broken = problem(lambda: 1 / 0)")
    stuck = "{name: 'stuck.py:waiting', label: '[bold]', evaluations: 100}"
    text = f"algorithms: [nsga2]\nproblems: [zdt1, 'stuck.py:broken', {stuck}]\nseeds: 2"
    with driver(write_job(tmp_path, text), "--workers", "1") as process:
        wait_until((tmp_path / "pids").exists)
        wait_until(lambda: "1 running" in cli("status", tmp_path / "out").stdout)
        shown = cli("status", tmp_path / "out").stdout
        stop(process, signal.SIGINT)
    assert_simulators_ended(tmp_path)
    assert "job: 2 finished, 1 running, 2 failed, 1 waiting\non 1 of 1 node; 0:" in shown
    assert "nsga2 on [bold] (3), seed 1" in shown
    assert "ZeroDivisionError" in shown
    shown = cli("status", tmp_path / "out").stdout
    assert "2 finished, 0 running, 2 failed, 2 waiting\nNo driver is at work" in shown


def test_a_full_disk_holds_runs_until_there_is_room(tmp_path):
    job = write_job(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]\nseeds: 12")
    script = """
        mkdir disk && mount -t tmpfs -o size=200k none disk
        "$@" run job.yaml --out disk/out 2> log &
        until grep -q "disk is full" log; do kill -0 $! || exit 9; sleep 0.1; done
        mount -o remount,size=50m disk
        wait $! && "$@" run job.yaml --out disk/out 2> again && cp -r disk/out out
    """
    command = loopback_only("sh", "-c", script, "sh", *DISTMOEA, namespaces=["--net", "--mount"])
    assert subprocess.run(command, cwd=tmp_path, timeout=300).returncode == 0
    assert "0 runs to make, 12 already finished" in (tmp_path / "again").read_text()
    assert_same_as_in_process(dm.load(tmp_path / "out"), job)
    assert tracking.Tracker(tmp_path / "out").missing() == []
