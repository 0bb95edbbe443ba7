"""A stuck objective fails its own run and nothing else."""

import pytest

import distmoea as dm
from distmoea.runtime import progress
from tests.runtime.studies import STUCK, assert_simulators_ended
from tests.support import write_job

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("local_ray")]

COMPILING = """
import functools

@functools.cache
def compile_once():
    from numba.core.compiler_lock import global_compiler_lock
    with global_compiler_lock:
        time.sleep(3)

compiling = problem(compile_once)
derived = problem(int, jacobian=lambda X: simulate().wait())
"""


def study(folder, problems, algorithm="nsga2", **options):
    (folder / "stuck.py").write_text(STUCK + COMPILING)
    text = f"algorithms: [{algorithm}]\nproblems: [{problems}]\nseeds: 1\nevaluations: 2500"
    return dm.run_study(write_job(folder, text), folder / "out", workers=1, **options).runs


@pytest.mark.parametrize(
    ("entry", "algorithm", "placement"),
    [
        ("name: 'stuck.py:waiting'", "nsga2", "packed"),
        ("name: 'stuck.py:spinning'", "slmo-emt", "spread"),
        ("name: 'stuck.py:waiting', evaluators: 2", "nsga2", "packed"),
        ("name: 'stuck.py:derived'", "st-ccpso", "packed"),
    ],
)
def test_a_stuck_batch_fails_its_run_and_its_processes_end(tmp_path, entry, algorithm, placement):
    runs = study(tmp_path, f"{{{entry}, timeout: 1}}", algorithm, placement=placement)
    assert runs.status.tolist() == ["failed"]
    assert "longer than the timeout of 1 s" in runs.error[0]
    assert runs.restarts[0] == 0
    assert_simulators_ended(tmp_path)


def test_the_limit_is_for_one_batch_and_leaves_out_compiling(tmp_path):
    names = "['stuck.py:spinning', 'stuck.py:late', 'stuck.py:steady', 'stuck.py:compiling']"
    runs = study(tmp_path, f"{{name: {names}, timeout: 1}}")
    assert runs.status.tolist() == ["failed", "failed", "finished", "finished"]
    assert runs.error[:2].str.contains("longer than the timeout of 1 s").all()


def test_a_long_silence_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_LONG_SILENCE_SECONDS", 1)
    assert study(tmp_path, "'stuck.py:compiling'").status[0] == "finished"
    assert "nsga2 on compiling (3), seed 1 has been silent for 0:00:0" in capsys.readouterr().err
