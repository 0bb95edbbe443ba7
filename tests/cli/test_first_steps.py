"""`init` and `help`, from a wheel and outside the clone."""

import os
import re
import subprocess
import sys
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

from distmoea.runtime.wire import code_digest
from distmoea.study.job import read_study
from tests.support import ROOT, cli

EVERYTHING = ["--examples", "--papers", "--cluster"]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """An environment in which `distmoea` is the wheel's."""
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(folder / "site")
    return os.environ | {"PYTHONPATH": str(folder / "site")}


def test_a_wheel_writes_what_the_clone_has(installed, tmp_path):
    cli("init", "my study", *EVERYTHING, cwd=tmp_path, env=installed)
    files = {path for path in tmp_path.rglob("*.*") if path.suffix != ".whl"}
    assert len(files) > 30
    for path in files:
        assert path.read_bytes() == (ROOT / path.relative_to(tmp_path / "my study")).read_bytes()
        assert not re.search(r"docs/\S+\.md", path.read_text("utf-8")), path
    assert len(read_study(tmp_path / "my study/jobs/examples/own-code.yaml").runs) == 40
    assert cli("help", "SLMO-EMT", cwd=tmp_path, env=installed).stdout.startswith("# SLMO-EMT")


def test_the_nodes_get_the_very_same_code(installed, tmp_path):
    cli("init", "--cluster", cwd=tmp_path, env=installed)
    install = ["install", "--no-index", "--no-deps", "--no-compile", "--target", "node"]
    wheels = tmp_path.glob("cluster/*.whl")
    subprocess.run([sys.executable, "-m", "pip", *install, *wheels], cwd=tmp_path, check=True)
    program = "from distmoea.runtime import wire; print(wire.__file__, wire.code_digest())"
    said = subprocess.check_output(
        [sys.executable, "-c", program], cwd=tmp_path / "node", text=True
    )
    assert said.split() == [str(tmp_path / "node/distmoea/runtime/wire.py"), code_digest()]


def test_nothing_is_overwritten(tmp_path):
    (job := tmp_path / "jobs" / "quickstart.yaml").parent.mkdir()
    job.write_text("mine")
    assert "there already" in cli("init", tmp_path).stdout
    assert job.read_text() == "mine"
    assert (tmp_path / "jobs" / "examples" / "own_code.py").exists()


def test_messages_point_only_to_help_that_is_installed():
    pages = {page.stem for page in ROOT.glob("docs/**/*.md")}
    paths = [*ROOT.glob("distmoea/**/*.py"), *ROOT.glob("jobs/**/*.yaml"), *ROOT.glob("cluster/*")]
    texts = {path: path.read_text("utf-8") for path in paths if path.is_file()}
    assert set(re.findall(r"distmoea help ([a-z-]+)", "".join(texts.values()))) <= pages
    ours = "".join(text for path, text in texts.items() if path.is_relative_to(ROOT / "distmoea"))
    assert not re.findall(r"docs/[\w/-]+\.md", ours)
