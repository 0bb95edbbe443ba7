"""What Windows lacks, taken away here. Neither it nor macOS is really run."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from distmoea.cli.output import command
from distmoea.runtime.connection import loopback_settings
from distmoea.store import disk
from tests.support import wait_until, write_job

# Libraries have branches of their own for Windows, so only our modules go without these.
AS_ON_WINDOWS = """
import builtins, os, signal, sys, types

LACKING = {
    os: "sysconf O_ACCMODE killpg getpgid setsid geteuid getuid sched_getaffinity fork",
    signal: "SIGHUP SIGKILL SIGALRM SIGUSR1",
}
usual = builtins.__import__

def importing(name, namespace=None, *rest, **keywords):
    is_ours = (namespace or {}).get("__name__", "").startswith("distmoea")
    if is_ours and name in ("fcntl", "resource", "pwd", "grp", "termios"):
        raise ModuleNotFoundError(name)
    module = usual(name, namespace, *rest, **keywords)
    if is_ours and module in LACKING:
        kept = vars(module).keys() - LACKING[module].split()
        return types.SimpleNamespace(**{key: getattr(module, key) for key in kept})
    return module

builtins.__import__ = importing
from distmoea.cli import main
main()
"""


@pytest.mark.slow
def test_a_study_without_unix_and_in_a_code_page(tmp_path):
    def run(*arguments):
        return subprocess.Popen(
            [sys.executable, "-c", AS_ON_WINDOWS, *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONIOENCODING": "cp1252"},
            stdout=subprocess.PIPE,
        )

    def output(*arguments):
        said = (process := run(*arguments)).communicate()[0]
        assert process.returncode == 0
        return said

    methods = "algorithms: [nsga2, {name: nsga2, label: 漢}]"
    write_job(tmp_path, f"{methods}\nproblems: [zdt1]\nevaluations: 500")
    assert b"+/-/=" in output("run", "job.yaml")
    assert b"\\u6f22" in output("report", "results/job", "--plots", "1")
    assert "漢".encode() in output("query", "results/job", "from runs", "--format", "csv")
    output("status", "results/job")
    output("solve", "nsga2", "zdt1")
    with run("ui", "results/job") as ui:
        assert ui.stdout.readline().startswith(b"Open http://127.0.0.1")
        servers = psutil.Process(ui.pid).children(recursive=True)
        ui.terminate()
    assert servers
    wait_until(lambda: not any(map(is_alive, servers)), 60)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE


def test_a_file_is_replaced_once_its_reader_lets_go(tmp_path, monkeypatch):
    refusals, replace = [PermissionError()] * 3, Path.replace

    def as_on_windows(source, target):
        if refusals:
            raise refusals.pop()
        replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with disk.atomically(tmp_path / "file") as temporary:
        temporary.write_text("new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]


def test_hints_are_quoted_for_the_systems_shell(monkeypatch):
    assert command("ui", "my results") == "distmoea ui 'my results'"
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr("shutil.which", lambda _: None)
        hint = command("ui", r"C:\my results")
    assert hint == r'distmoea ui "C:\my results"'


def test_ray_finds_its_private_home_under_either_name():
    with loopback_settings() as starting:
        assert Path(starting["USERPROFILE"], "ray_bootstrap_config.yaml").exists()
