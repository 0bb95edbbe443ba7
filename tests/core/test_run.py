import subprocess
import sys
import time

import numpy as np
import pytest

import distmoea as dm
from distmoea.core.evaluator import Evaluator
from distmoea.core.lattice import simplex_lattice
from distmoea.core.problem import Problem
from distmoea.core.run import Run, Settings
from distmoea.core.site import Site
from tests.support import naive_fronts


class Fenced(Problem):
    """Feasible where the first variable is at least 0.5; the last three are discrete."""

    def __init__(self):
        kinds = ["real", "integer", "binary", "binary"]
        super().__init__([0, -2.5, 0, 0], [1, 7, 1, 1], 2, n_constraints=1, kinds=kinds)

    def objectives(self, X):
        distance = (X[:, 1] - 3) ** 2 + X[:, 2] + 1 - X[:, 3]
        return np.column_stack([X[:, 0], 1 - X[:, 0] + distance])

    def constraints(self, X):
        return 0.5 - X[:, :1]


@pytest.mark.parametrize("name", ["nsga2", "sparseea", "slmo-emt"])
def test_constraints_and_discrete_variables(name):
    result = dm.minimize(Fenced(), name, evaluations=6000, population=30)
    assert 0.5 <= result.X[:, 0].min() < 0.53
    assert (result.X[:, 1:] == [3, 0, 1]).all()


def test_rows_past_the_budget_are_placeholders():
    evaluator = Evaluator(Site(dm.get_problem("zdt1", n_var=2)), budget=2)
    batch = evaluator(np.full((3, 2), 0.5))
    assert evaluator.used == 2
    assert batch.violation.tolist() == [0, 0, np.inf]
    assert np.isfinite(batch.F).all()
    assert (batch.F[2] > batch.F[:2]).all()


def test_result_and_history():
    problem = dm.get_problem("zdt1")
    result = dm.minimize(problem, "NSGA-II", evaluations=1e4 + 50)
    assert result.evaluations == result.history["evaluations"][-1] == 10_050
    assert (np.diff(result.history["evaluations"]) > 0).all()
    assert len(result.history["igd"]) == 51
    assert (naive_fronts(result.F) == 1).all()
    assert (problem.evaluate(result.X) == result.F).all()
    assert result.history["igd"][-1] == dm.indicators.igd(result.F, problem.reference_front())


def test_a_budget_that_ends_in_the_setup_gives_the_best_so_far():
    problem = dm.get_problem("smop1", n_var=1000)
    with pytest.warns(dm.RunWarning) as caught:
        result = dm.minimize(problem, "sparseea", evaluations=700)
    assert "spends 5,100 evaluations on its set-up" in str(caught[0].message)
    assert (result.evaluations, result.ended_in_setup) == (700, True)
    assert len(result.X) > 0
    assert (problem.evaluate(result.X) == result.F).all()


def test_indicator_time_is_not_the_runs(monkeypatch):
    clock = [0.0]

    def slow_measure(*_):
        clock[0] += 1000
        return {}

    monkeypatch.setattr(time, "perf_counter", lambda: clock[0])
    run = Run(
        Site(dm.get_problem("zdt1")),
        dm.get_algorithm("nsga2"),
        Settings(evaluations=500),
        slow_measure,
    )
    run.advance()
    assert (run.result().seconds, clock[0]) == (0, 5000)


def test_minimize_is_light_and_its_compiled_code_is_cached():
    dm.minimize("smop1", "nsga2", evaluations=300)
    program = """
import sys
import distmoea as dm
from numba.core import event
with event.install_recorder("numba:compile") as compiled:
    dm.minimize("smop1", "nsga2", evaluations=300)
print(len(compiled.buffer), [name for name in ("ray", "mlflow", "pandas") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "0 []"


@pytest.mark.parametrize(
    ("size", "n_obj", "obtained"), [(100, 2, 100), (100, 3, 91), (100, 5, 85), (100, 10, 65)]
)
def test_lattice_sizes(size, n_obj, obtained):
    points = simplex_lattice(size, n_obj)
    assert len(np.unique(points, axis=0)) == obtained
    np.testing.assert_allclose(points.sum(axis=1), 1, atol=1e-5)


def test_swapped_arguments_are_explained():
    with pytest.raises(dm.InputError, match="a problem and then an algorithm"):
        dm.minimize(dm.get_algorithm("nsga2"), dm.get_problem("zdt1"))
