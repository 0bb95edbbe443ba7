import os
import re
import shlex
import subprocess

import numpy as np
import pytest
import typer

import distmoea as dm
from distmoea.cli.commands import app
from tests.support import DISTMOEA, ROOT, cli, loopback_only, need_program, write_job


def test_a_local_run_stays_on_loopback(tmp_path):
    job = write_job(
        tmp_path, "algorithms: [{name: nsga2, label: '[b]x'}]\nproblems: [zdt1]\nseeds: 2"
    )
    trace = [need_program("strace"), "-f", "--seccomp-bpf", "-o", tmp_path / "trace"]
    trace += ["-e", "trace=connect,bind,sendto,sendmmsg"]
    # The product has to switch the defaults off by itself, and MLflow keeps quiet under test.
    helping = ("RAY_", "MLFLOW_", "DO_NOT_TRACK", "CI", "PYTEST_")
    env = {name: value for name, value in os.environ.items() if not name.startswith(helping)}
    done = subprocess.run(
        loopback_only(*trace, *DISTMOEA, "run", job),
        env=env | {"HOME": str(tmp_path)},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    calls = (tmp_path / "trace").read_text()
    addresses = re.findall(r'(?:inet_addr\(|inet_pton\(AF_INET6, )"([^"]+)"', calls)
    assert addresses
    assert set(addresses) <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
    assert "[b]x" in done.stdout
    assert "distmoea ui results/job" in done.stdout
    assert "0 runs to make, 2 already finished" in cli("run", job, cwd=tmp_path).stderr


def test_a_wrong_job_is_refused_before_anything_is_made(tmp_path):
    job = write_job(tmp_path, "algorithms: [nsga2]\nproblems: [smop11]")
    assert "did you mean 'smop1'" in cli("run", job, status=2, cwd=tmp_path).stderr
    assert list(tmp_path.iterdir()) == [job]


def test_solve_is_minimize(tmp_path):
    options = ["--n-var", "50", "--evaluations", "2e3", "--param", "variant=KU"]
    done = cli("solve", "SLMO/EMT", "smop1", *options, "--out", tmp_path / "x.csv")
    assert "2,000 evaluations" in done.stdout
    algorithm = dm.get_algorithm("slmo-emt", variant="KU")
    result = dm.minimize(dm.get_problem("smop1", n_var=50), algorithm, evaluations=2000)
    saved = np.loadtxt(tmp_path / "x.csv", delimiter=",", skiprows=1)
    assert np.array_equal(saved, np.hstack([result.F, result.X]))


def test_list():
    listing = cli("list").stdout
    assert all(name in listing for name in dm.algorithm_names() + dm.problem_names())
    assert len(lines := listing.splitlines()) < 24
    assert max(map(len, lines)) <= 80
    described = cli("list", "slmo-emt").stdout
    assert dm.get_algorithm("slmo-emt").citation in described
    assert re.search(r"d1 +0\.25", described)


def test_every_option_has_help_and_every_command_an_example_that_parses():
    for name, command in typer.main.get_command(app).commands.items():
        assert all(option.help for option in command.params), name
        _, same, *arguments = shlex.split(command.epilog.splitlines()[-1])
        assert same == name
        command.make_context(name, arguments)


def test_swapped_names_are_called_so():
    assert "solve nsga2 zdt1" in cli("solve", "zdt1", "nsga2", status=2).stderr
    with pytest.raises(dm.InputError, match="problem first"):
        dm.minimize("nsga2", "zdt1")


def test_query(small_study):
    done = cli("query", small_study.folder, "select count(*) n from runs", "--format", "csv")
    assert done.stdout == "n\n18\n"


def test_a_dry_run_estimates_and_makes_nothing(tmp_path):
    def plan(method, problem):
        job = f"algorithms: [{method}]\nproblems: [{problem}]\nseeds: 1000\nevaluations: 1e6"
        done = cli("run", write_job(tmp_path, job), "--dry-run", "--out", tmp_path / "out")
        assert "1,000 runs" in done.stdout
        return done.stdout

    def hours(*job):
        return float(re.search(r"about ([\d.,]+) hours of CPU", plan(*job))[1].replace(",", ""))

    small, large = "{name: smop1, n_var: 5000}", "{name: smop1, n_var: 50000}"
    assert 5 < hours("sparseea", large) / hours("sparseea", small) < 15
    assert hours("moea-psl", small) > 5 * hours("sparseea", small)
    example = ROOT / "jobs" / "examples" / "own-code.yaml"
    assert "your own code" in cli("run", example, "--dry-run", "--out", tmp_path / "out").stdout
    assert not (tmp_path / "out").exists()
