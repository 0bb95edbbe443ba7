import numpy as np
import pandas as pd
import pygmo
import pytest
from pymoo.problems import get_problem

import distmoea as dm
from tests.support import GOLDEN

FRONTS = pd.read_csv(GOLDEN / "fronts-more.csv").to_dict("records")


def points(problem):
    return np.random.default_rng(3).uniform(problem.lower, problem.upper, (20, problem.n_var))


@pytest.mark.parametrize("row", FRONTS, ids=lambda row: f"{row['problem']}-{row['n_obj']}")
def test_fronts_are_platemos(row):
    front = dm.get_problem(row["problem"], n_obj=row["n_obj"]).reference_front()
    assert len(front) == row["size"]
    sums = [row[f"sum_f{m + 1}"] for m in range(row["n_obj"])]
    np.testing.assert_allclose(front.sum(axis=0), sums, rtol=1e-9)


@pytest.mark.parametrize("n_var", [5, 30, 201])
@pytest.mark.parametrize("number", range(1, 11))
def test_uf_matches_pygmo(number, n_var):
    ours = dm.get_problem(f"uf{number}", n_var=n_var)
    theirs = pygmo.problem(pygmo.cec2009(number, False, n_var))
    X = points(ours)
    np.testing.assert_allclose(ours.evaluate(X), [theirs.fitness(x) for x in X], rtol=1e-12)
    np.testing.assert_array_equal(ours.space.box, theirs.get_bounds())


@pytest.mark.parametrize(("n_obj", "k", "n_var"), [(2, 4, 24), (3, 4, 14), (5, 8, 40)])
@pytest.mark.parametrize("number", range(1, 10))
def test_wfg_matches_pymoo_and_pygmo(number, n_obj, k, n_var):
    ours = dm.get_problem(f"wfg{number}", n_var=n_var, n_obj=n_obj, k=k)
    X, rtol = points(ours), 1e-4 if number == 1 else 1e-11  # only PlatEMO's WFG1 rounds
    pymoos = get_problem(f"wfg{number}", n_var=n_var, n_obj=n_obj, k=k)
    np.testing.assert_allclose(ours.evaluate(X), pymoos.evaluate(X), rtol=rtol)
    if number != 8:
        pygmos = pygmo.problem(pygmo.wfg(number, n_var, n_obj, k))
        np.testing.assert_allclose(ours.evaluate(X), [pygmos.fitness(x) for x in X], rtol=rtol)


@pytest.mark.parametrize("number", range(1, 8))
def test_a_moved_wfg_keeps_its_front(number):
    plain, moved = (dm.get_problem(f"wfg{number}", permute=on, shift=on) for on in (0, 5))
    position, X = [0.3, 0.6], np.empty(12)
    X[moved._places] = np.append(position, moved._knots[0]) * plain.upper
    optimum = np.append(position, [0.35] * 10) * plain.upper
    if number == 7:  # its position depends on the tail
        assert np.square(moved.evaluate(X) / [2, 4, 6]).sum() == pytest.approx(1)
    np.testing.assert_allclose(moved.evaluate(X), plain.evaluate(optimum), atol=1e-9)
    assert not np.allclose(moved.evaluate(optimum), plain.evaluate(optimum))


@pytest.mark.parametrize("name", ["uf1", "uf3", "uf9"])
def test_a_shifted_uf_still_reaches_every_point(name):
    problem = dm.get_problem(name, shift=True)
    X = problem._in_standard_form(np.linspace(problem.lower, problem.upper, 2001))
    np.testing.assert_allclose([X.min(axis=0), X.max(axis=0)], problem.space.box, atol=1e-12)


@pytest.mark.parametrize("name", ["uf2", "uf6", "uf10", *(f"wfg{i}" for i in range(1, 10))])
def test_a_row_does_not_depend_on_its_batch(name):
    problem = dm.get_problem(name, n_var=202, permute=True)
    X = points(problem)
    assert np.array_equal(problem.evaluate(X), np.vstack([problem.evaluate(x) for x in X]))


def test_an_odd_tail_gains_a_variable_as_in_platemo():
    with pytest.warns(dm.RunWarning, match="n_var is 1001"):
        assert dm.get_problem("wfg2", n_var=1000, n_obj=2).n_var == 1001


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("uf1", {"n_var": 2}, "at least 3"),
        ("uf8", {"n_var": 4}, "at least 5"),
        ("uf8", {"n_obj": 2}, "n_obj"),
        ("wfg4", {"k": 3}, "multiple of n_obj - 1"),
        ("wfg4", {"k": 6, "n_var": 6}, "above k"),
    ],
)
def test_wrong_sizes_are_named(name, params, message):
    with pytest.raises(dm.InputError, match=message):
        dm.get_problem(name, **params)
