import json
import shutil

import numpy as np
import pytest
from pymoo.indicators.hv import HV

import distmoea as dm
from distmoea.study.job import read_study
from tests.support import ROOT, assert_same_as_in_process, write_job

EXAMPLE = ROOT / "jobs" / "examples" / "own_code.py"
MINE = """
import pathlib
import distmoea as dm
from helper import SCALE
offset = float((pathlib.Path(__file__).parent / "offset.txt").read_text())
problem = dm.FunctionProblem(lambda X: X * SCALE + offset, [0, 0], [1, 1], 2)
"""


def job(folder, problem, algorithm="nsga2"):
    text = f"algorithms: [{algorithm}]\nproblems: [{problem}]\nseeds: 2\nevaluations: 1000"
    return write_job(folder, text)


def test_editing_anything_that_the_file_reads_makes_new_runs(tmp_path):
    files = {"mine.py": MINE, "helper.py": "SCALE = 1", "offset.txt": "1", "unused.txt": ""}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    ids = [read_study(job(tmp_path, "mine.py:problem")).runs[0].run_id]
    for name, text in files.items():
        (tmp_path / name).write_text(text + " ")
        ids.append(read_study(tmp_path / "job.yaml").runs[0].run_id)
    assert len(set(ids)) == 4
    assert ids[-1] == ids[-2]


def test_a_dataset_counts_by_its_content(tmp_path):
    table = np.column_stack([np.random.default_rng(0).random((9, 2)), np.arange(9) % 2])
    ids = []
    for name, delimiter, rows in (("a.csv", ",", 9), ("b.txt", " ", 9), ("a.csv", ",", 8)):
        np.savetxt(tmp_path / name, table[:rows], delimiter=delimiter)
        ids.append(
            read_study(job(tmp_path, f"{{name: sparse-fs, dataset: {name}}}")).runs[0].run_id
        )
    assert ids[0] == ids[1] != ids[2]


@pytest.mark.parametrize(
    ("source", "problem", "message"),
    [
        ("x = 1\n1 / 0", "mine.py:x", r"(?s)your mine.py failed.*line 2.*ZeroDivisionError"),
        ("problem = 1", "mine.py:problme", "did you mean 'problem'"),
        ("problem = 1", "mine.py:problem", "is no problem"),
        ("def make(n): pass", "{name: 'mine.py:make', m: 1}", "unexpected keyword argument 'm'"),
        ("", "mine.py", "as in mine.py:name"),
        ("", "other.py:x", "there is no file"),
        ("", "{name: zdt1, reference_point: [1, 1]}", "front sets HV's box"),
        (
            "",
            "{name: zdt1, n_var: [" + "30, " * 400 + "], permute: [" + "1, " * 400 + "]}",
            "split the job",
        ),
    ],
    ids=range(8),
)
def test_mistakes_are_explained(tmp_path, source, problem, message):
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(dm.InputError, match=message):
        read_study(job(tmp_path, problem))


def test_what_cannot_travel_is_refused_before_ray_starts(tmp_path):
    source = MINE.replace("from helper import SCALE", "import threading; SCALE = threading.Lock()")
    (tmp_path / "mine.py").write_text(source)
    (tmp_path / "offset.txt").write_text("0")
    with pytest.raises(dm.InputError, match=r"cannot be sent to workers: it holds a _thread\.lock"):
        dm.run_study(job(tmp_path, "mine.py:problem"), tmp_path / "out")


@pytest.mark.usefixtures("local_ray")
def test_own_code_on_ray_with_a_derived_and_a_given_reference_point(tmp_path, capsys):
    shutil.copy(EXAMPLE, tmp_path)
    algorithms = "nsga2, {name: 'own_code.py:Differential', params: {factor: 0.7}, islands: 2}"
    path = job(tmp_path, "own_code.py:beam", algorithms)
    derived = dm.run_study(path, tmp_path / "out", checkpoint_seconds=0)
    assert_same_as_in_process(derived, path)
    (point,) = map(json.loads, derived.runs.hv_reference.unique())
    assert (derived.fronts[["f1", "f2"]] < point).all(axis=None)
    assert derived.history.hv.notna().all()
    for point in ([3, 2.5], [0, 0]):
        path = job(tmp_path, f"{{name: 'own_code.py:beam', reference_point: {point}}}", algorithms)
        given = dm.run_study(path, tmp_path / "out")
        assert given.runs.finished_at.equals(derived.runs.finished_at)
        for run in given.runs.itertuples():
            assert run.hv == pytest.approx(
                HV(ref_point=np.array(point))(given.solutions(run.run_id)[1])
            )
    assert "HV is 0 in 4 runs" in capsys.readouterr().err


def test_the_guide_shows_the_example_as_it_is():
    assert EXAMPLE.read_text().partition("class Diff")[2] in (ROOT / "docs/own-code.md").read_text()
