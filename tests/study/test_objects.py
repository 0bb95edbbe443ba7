"""Jobs as dicts, with objects from a notebook and from other libraries."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import distmoea as dm
from distmoea.algorithms import guests
from distmoea.runtime import wire
from distmoea.study.job import read_study
from tests.support import ROOT, assert_same_as_in_process, store_study, write_job

CELL = """
import functools, numba, numpy as np, distmoea as dm
from distmoea.study.job import read_study
WEIGHTS, KINDS = np.array([1.0, 2.0]), {"a", "b", "c"}
@numba.njit
def compiled(x): return x + 1
@functools.cache
def cached(): return 3
class Model:
    scale = 4
    def __call__(self, X): return X * self.scale * WEIGHTS * len(KINDS) + cached() + compiled(5)
def f(X, model=Model()): return model(X)
class Own(dm.Algorithm):
    class Parameters(dm.Algorithm.Parameters):
        step: float = 0.6
    def start(self): super().start()
problem = dm.FunctionProblem(f, [0, 0], [1, 1], 2)
run_id = lambda: read_study({"algorithms": [Own], "problems": [problem]}).runs[0].run_id
"""


def run_id_in(cell):
    exec(compile(cell, f"<cell {len(cell)}>", "exec"), names := {"__name__": "__main__"})
    return names["run_id"]()


def test_a_run_id_follows_what_an_object_does():
    first = run_id_in(CELL)
    assert run_id_in(f"\n# a comment\n{CELL}\ndm.minimize(problem, 'nsga2')") == first
    command = [sys.executable, "-c", f"{CELL}\nprint(run_id())"]
    assert subprocess.check_output(command, text=True).strip() == first
    edits = {"2.0]": "2.5]", "x + 1": "x - 1", "return 3": "return 7", "= 4": "= 8", "0.6": "0.7"}
    edits |= {"[1, 1]": "[1, 2]", '"c"': '"d"', "super().start()": "pass"}
    assert len({first, *(run_id_in(CELL.replace(*edit)) for edit in edits.items())}) == 9


def test_built_in_objects_make_the_runs_of_their_names(tmp_path):
    text = """
    algorithms: [{name: nsga2, params: {mutation_index: 5}}, {name: sparseea, islands: 2}]
    problems: [{name: smop1, n_var: 50, permute: 3}]
    seeds: [3, 4]
    """
    algorithms = (dm.get_algorithm("nsga2", mutation_index=5), dm.Islands("sparseea", count=2))
    problems = [dm.get_problem("smop1", n_var=50, permute=3)]
    ours = read_study({"algorithms": algorithms, "problems": problems, "seeds": range(3, 5)})
    expected = read_study(write_job(tmp_path, text))
    assert [run.run_id for run in ours.runs] == [run.run_id for run in expected.runs]


@pytest.mark.parametrize(
    ("job", "words"),
    [
        ({"sedes": 3}, "did you mean 'seeds'"),
        ({"problems": [np.zeros(3)]}, r"job\['problems'\]\[0\].* is no problem"),
        ({"algorithms": [print]}, "is no algorithm"),
        ({"algorithms": ["pymoo:NSGA22"]}, "did you mean 'NSGA2'"),
        ({"algorithms": [{"name": "optuna:TPESampler", "params": {"sede": 1}}]}, "mean 'seed'"),
        ({"start": [[2] * 30]}, "outside the bounds"),
        ({"start": "missing.csv"}, "missing.csv"),
        ({"seconds": 0}, "seconds should be greater than 0"),
    ],
)
def test_mistakes_are_named_before_any_work(tmp_path, job, words):
    with pytest.raises(dm.InputError, match=words):
        dm.run_study({"algorithms": ["nsga2"], "problems": ["zdt1"]} | job, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_guests_library_must_be_there_and_its_version_counts(monkeypatch):
    job = {"algorithms": ["pymoo:nsga2"], "problems": ["zdt1"]}
    before = read_study(job).runs[0].run_id
    monkeypatch.setattr("importlib.metadata.version", lambda name: "99")
    assert read_study(job).runs[0].run_id != before
    monkeypatch.setattr(guests, "find_spec", lambda name: None)
    with pytest.raises(dm.InputError, match="pip install pymoo"):
        read_study(job)


def test_a_start_file_is_the_same_however_it_was_saved(tmp_path):
    result = dm.minimize(dm.get_problem("zdt1", n_var=4), "nsga2", population=10)
    frame = pd.DataFrame(result.X)
    np.savez(tmp_path / "a.npz", X=result.X)
    np.save(tmp_path / "b.npy", result.X)
    np.savetxt(tmp_path / "c.txt", result.X)
    frame.to_csv(tmp_path / "d.csv")
    frame.to_csv(tmp_path / "e.csv", index=False, sep=";", decimal=",")
    result.to_frame().to_csv(tmp_path / "f.csv", encoding="utf-8-sig")
    for file in sorted(tmp_path.iterdir()):
        text = f"algorithms: [nsga2]\nproblems: [{{name: zdt1, n_var: 4}}]\nstart: {file.name}"
        assert np.array_equal(
            read_study(write_job(tmp_path, text)).runs[0].instance.start, result.X
        )


def test_a_folder_keeps_signs_and_names(tmp_path):
    def job(signs, point, **more):
        problem = dm.FunctionProblem(
            lambda X: (X * [1, -1] + X[:, ::-1] * [0, 2]) * signs, [0, 0], [1, 1], 2, **more
        )
        problems = [{"name": problem, "reference_point": point, "label": "own"}, {"name": problem}]
        return {"algorithms": ["nsga2"], "problems": problems, "seeds": 2, "population": 10}

    jobs = {
        "plain": job([-1, 1], [1, 3]),
        "own": job([1, 1], [-1, 3], maximize=[True, False], names=["yield, %", "=cost"]),
    }
    for name, one in jobs.items():
        store_study(one, tmp_path / name)
    plain, own = (dm.run_study(one, tmp_path / name, quiet=True) for name, one in jobs.items())
    assert own.runs.hv.tolist() == plain.runs.hv.tolist()
    assert own.fronts.f1.tolist() == (-plain.fronts.f1).tolist()
    own.export(own.runs.run_id[0], tmp_path / "front.csv")
    assert list(pd.read_csv(tmp_path / "front.csv")) == ["yield, %", "'=cost", "x1", "x2"]
    runs = dm.import_fronts(own.folder, tmp_path / "front.csv", "again", problem="own").runs
    assert runs.query("label == 'again'").hv.item() == pytest.approx(own.runs.hv[0])
    dm.write_report(own.folder, plots=1, vector="svg")
    (picture,) = (own.folder / "report" / "plots").glob("attainment*.svg")
    assert "yield, % (maximised)" in picture.read_text()


def test_problems_of_pygmo_and_coco_work_as_they_are():
    import cocoex
    import pygmo

    class Constrained:
        def fitness(self, x):
            return [x[0], x[1] - x[0], x[2] - 2, 0.3 - x[1]]

        def get_bounds(self):
            return [0, 0, 0], [1, 1, 4]

        get_nobj, get_nec, get_nic, get_nix = (lambda _, n=n: n for n in (2, 1, 1, 1))

    result = dm.minimize(Constrained(), "nsga2", evaluations=3000)
    assert set(result.X[:, 2]) == {2}
    assert 0.3 <= result.X[:, 1].min() < 0.31
    suite = cocoex.Suite("bbob-biobj", "instances: 7", "dimensions: 5 function_indices: 12")
    zdt = pygmo.problem(pygmo.zdt(2, 8))
    for given, function in ((zdt, zdt.fitness), (pygmo.zdt(2, 8), zdt.fitness), (suite[0],) * 2):
        result = dm.minimize(given, "nsga2", evaluations=300)
        assert np.array_equal(result.F, list(map(function, result.X)))
        (run, *_) = read_study({"algorithms": ["nsga2"], "problems": [given]}).runs
        travelled, _ = wire.unpack_problem(wire.pack_problem(run.instance.problem))
        assert np.array_equal(travelled.evaluate(result.X), result.F)


def objectives(X):
    return X[:, 0], 1 - X[:, 0] + X[:, 1]


@pytest.mark.slow
def test_objects_guests_and_limits_on_ray(tmp_path, local_ray):
    from pymoo.algorithms.moo.spea2 import SPEA2

    problem = dm.FunctionProblem(objectives, [0, 0], [1, 1], 2, constraints=lambda X: 0.2 - X[:, 1])
    job = {"problems": [problem], "seeds": 1, "population": 10, "evaluations": 100}
    job |= {"algorithms": [SPEA2(pop_size=10), "pymoo:NSGA3", "optuna:TPESampler"]}
    assert_same_as_in_process(dm.run_study(job, tmp_path / "a", checkpoint_seconds=0), job)
    job |= {"algorithms": ["nsga2"], "evaluations": 1e12, "seconds": 0.3, "start": [[0.5, 0.2]]}
    results = dm.run_study(job, tmp_path / "b")
    assert results.runs.ended_by.tolist() == ["seconds"]
    assert [0.5, 0.2] in results.solutions(results.runs.run_id[0])[0].tolist()
    assert "does not repeat" in dm.write_report(tmp_path / "b", plots=0).read_text()


@pytest.mark.slow
def test_the_notebook_runs(tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(ROOT / "docs" / "from-function-to-report.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=400)
    runs = dm.load(tmp_path / "results" / "process").runs
    assert (runs.hv > 1.4).tolist() == [True] * 15
    page = (tmp_path / "results/process/report/index.html").read_text()
    assert "NSGA-II with crossover_index = 5" in page
