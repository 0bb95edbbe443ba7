import math

import numpy as np
import pytest
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.indicators.hv import HV
from pymoo.problems import get_problem

import distmoea as dm

BOX = ([0, 0], [1, 1], 2)


def test_every_calling_style_is_the_same_problem():
    kept = np.empty(2)

    def reusing(x):
        kept[:] = x[0], 1 - x[0] + x[1]
        return kept, 0.3 - x[0]

    def columns(X):
        return X[:, 0], 1 - X[:, 0] + X[:, 1]

    problems = [
        dm.FunctionProblem(columns, *BOX, constraints=lambda X: 0.3 - X[:, 0]),
        dm.FunctionProblem(
            lambda X: (np.transpose(columns(X)), 0.3 - X[:, :1]), *BOX, n_constraints=1
        ),
        dm.FunctionProblem(reusing, *BOX, vectorized=False, n_constraints=1),
    ]
    first, *others = (dm.minimize(one, "nsga2", evaluations=602, population=10) for one in problems)
    assert 0.3 <= first.F[0, 0] < 0.32
    assert all(np.array_equal(first.F, other.F) for other in others)


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda X: X.T, {}, r"shape \(2, 100\), not \(100, 2\); return one row a solution$"),
        (lambda X: X[:, 0], {}, r"shape \(100,\), not \(100, 2\)"),
        (lambda x: x[0], {"vectorized": False}, r"shape \(\), not \(2,\)"),
        (lambda X: None, {}, "returned None"),
        (lambda X: X + 1j, {}, "real numbers"),
        (lambda X: X, {"n_constraints": 1}, r"must return \(F, G\)"),
        (lambda X: {}["key"], {}, r"your function <lambda> raised KeyError\('key'\)$"),
        (lambda X: X[:, 7], {}, r"IndexError\(.*\)$"),
        (lambda x: (math.sin(x[0]), x[1]), {}, "set vectorized=False"),
        (lambda x: (max(x[0], 0.5), x[1]), {}, "set vectorized=False"),
        (lambda x: (x.sum(), np.sum(x**2)), {}, "set vectorized=False"),
        (lambda x: [x[0], np.sum(x**2)], {}, "set vectorized=False"),
        (lambda X: X, {"constraints": lambda x: x[0] - 1}, "set vectorized=False"),
        (lambda X: (X[:, 0], X[:, 1]), {"vectorized": False}, "leave out vectorized=False"),
    ],
)
def test_a_wrong_function_is_reported_as_the_users(function, options, message):
    with pytest.raises(dm.ObjectiveError, match=message):
        dm.minimize(dm.FunctionProblem(function, *BOX, **options), "nsga2")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 2], [1, 1], 2), "lower exceeds upper for variable 1"),
        (([0, 0], [1, np.inf], 2), "variable 1 must be finite"),
        (([0, 0], [1, 1, 1], 2), "equal count"),
        ((0, 1, 2), "one number a variable"),
        (([0], [1], 1), "n_obj must be a whole number from 2"),
        ((np.broadcast_to(0, 10**9), 1, 2), "number of variables .* to 5,000,000"),
    ],
)
def test_a_wrong_space_is_refused(arguments, message):
    with pytest.raises(dm.InputError, match=message):
        dm.FunctionProblem(abs, *arguments)


def test_a_run_too_large_for_memory_is_refused_with_an_estimate():
    with pytest.raises(dm.InputError, match=r"would need about [\d,]+ GB"):
        dm.minimize(dm.get_problem("smop1", n_var=10**6), "nsga2", population=20_000)


@pytest.mark.parametrize("name", ["tnk", "zdt1", "dtlz7"])
def test_pymoo_problems_as_they_are(name):
    problem = get_problem(name)
    result = dm.minimize(problem, "nsga2", evaluations=3000)
    F, G = problem.evaluate(result.X, return_values_of=["F", "G"])
    np.testing.assert_allclose(result.F, F)
    assert (G <= 0).all()
    # pymoo computes the front of zdt1, and would download the others.
    assert np.isfinite(result.indicators["igd"]) == (name == "zdt1")


def test_a_square_batch_hides_no_mistake():
    sideways = dm.FunctionProblem(lambda X: [X[:, 0], X[:, 1]], [0] * 5, [1] * 5, 2)
    with pytest.raises(dm.ObjectiveError, match="one row a solution"):
        dm.minimize(sideways, "nsga2", population=2)
    with pytest.raises(dm.ObjectiveError):
        dm.FunctionProblem(lambda x: (x[0], x[1]), [0] * 3, [1] * 3, 2).evaluate(np.eye(3))


def test_a_random_front_is_the_same_every_time():
    problems = [get_problem("wfg4", n_var=6, n_obj=3) for _ in range(2)]
    problems[1].pareto_front()
    first, second = (dm.minimize(one, "nsga2", evaluations=300) for one in problems)
    assert first.indicators == second.indicators
    assert np.random.default_rng().random() != np.random.default_rng().random()


def test_hv_of_maximised_objectives_is_measured_in_the_fronts_box():
    problem = dm.FunctionProblem(
        lambda X: (X[:, 1] - X[:, 0], X[:, 1] + X[:, 0] - 1), *BOX, front=[[-1, 0], [0, -1]]
    )
    result = dm.minimize(problem, "nsga2", evaluations=30, population=10)
    assert result.indicators["hv"] == pytest.approx(HV(ref_point=[0.1, 0.1])(result.F) / 1.1**2)


def test_pymoo_mixed_variables():
    class Mixed(ElementwiseProblem):
        def _evaluate(self, x, out):
            penalty = (x["count"] - 3) ** 2 + (x["colour"] != "red") + x["flag"]
            out["F"] = [x["share"], 1 - x["share"] + penalty]

    variables = {"share": Real(bounds=(0, 1)), "count": Integer(bounds=(0, 9)), "flag": Binary()}
    problem = Mixed(vars=variables | {"colour": Choice(options=["blue", "red", "grey"])}, n_obj=2)
    result = dm.minimize(problem, "nsga2", evaluations=1500, population=20)
    assert np.median(result.X[:, 1:], axis=0).tolist() == [3, 0, 1]
