"""The code blocks of the manual, each page in order, in a folder that `init` has filled."""

import json
import re
import shlex
import subprocess
import sys

import pytest
import yaml

import distmoea as dm
from distmoea.study.job import read_study
from tests.support import DISTMOEA, ROOT, cli, loopback_only

BLOCK = re.compile(r'^```(sh|python|yaml)(?: title="(.+)")?\n((?s:.*?))^```', re.MULTILINE)
# The tutorial makes the results that the others read. tests/cluster runs cluster.md's commands.
PAGES = [ROOT / "docs" / "tutorial.md", ROOT / "README.md"]
PAGES += [
    page for page in sorted(ROOT.glob("docs/**/*.md")) if page.stem not in ("tutorial", "cluster")
]
PAGES = [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    cli("init", "--examples", cwd=(made := tmp_path_factory.mktemp("manual")))
    return made


def run(folder, *command):
    done = subprocess.run(loopback_only(*command), cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"


def run_command(folder, arguments):
    if arguments[0] != "ui":
        return run(folder, *DISTMOEA, *arguments)
    with subprocess.Popen(
        loopback_only(*DISTMOEA, *arguments), cwd=folder, stdout=subprocess.PIPE, text=True
    ) as ui:
        line = ui.stdout.readline()
        ui.terminate()
    assert line.startswith("Open http://127.0.0.1")
    return None


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_its_blocks_run(page, folder):
    program = []
    for language, title, code in BLOCK.findall(page.read_text("utf-8")):
        if title:
            (folder / title).write_text(code, "utf-8")
        elif language == "python":
            program.append(code)
        elif language == "yaml":
            job = {"algorithms": ["nsga2"], "problems": ["zdt1"]} | yaml.safe_load(code)
            (path := folder / "jobs" / "examples" / "block.yaml").write_text(json.dumps(job))
            assert read_study(path).runs
        else:
            for command in re.findall(r"^distmoea (.*(?:\n .*)*)", code.replace("\\\n", ""), re.M):
                run_command(folder, shlex.split(command, comments=True))
    if program:
        (folder / "blocks.py").write_text("\n".join(program), "utf-8")
        run(folder, sys.executable, "blocks.py")


def test_the_citation_and_the_changes_name_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == dm.__version__
    assert f"## {dm.__version__}\n" in (ROOT / "docs" / "changelog.md").read_text("utf-8")
