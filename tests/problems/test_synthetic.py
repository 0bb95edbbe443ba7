import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import distmoea as dm
from tests.support import GOLDEN

FILES = sorted(path for path in GOLDEN.glob("*_m*_d*.npz") if not path.name.startswith("sparse-"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_objectives_match_platemo(path):
    golden = np.load(path)
    params = {"theta": float(golden["theta"])} if "theta" in golden else {}
    sizes = {"n_var": golden["X"].shape[1], "n_obj": golden["F"].shape[1]}
    problem = dm.get_problem(path.stem.split("_")[0], **sizes, **params)
    np.testing.assert_allclose(problem.evaluate(golden["X"]), golden["F"], rtol=1e-9, atol=1e-12)
    assert (problem.lower == golden["lower"]).all()
    assert (problem.upper == golden["upper"]).all()


def test_every_synthetic_problem_has_golden_values():
    synthetic = {name for name in dm.problem_names() if not name.startswith("sparse-")}
    assert {path.stem.split("_")[0] for path in FILES} == synthetic


def test_evaluate_clips_a_copy():
    problem, X = dm.get_problem("ZDT-1", n_var=3), np.array([[2.0, -1, 0]])
    assert problem.evaluate(X).tolist() == [[1, 0]]
    assert X.tolist() == [[2, -1, 0]]


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("smpo1", {}, "did you mean 'smop1'"),
        ("smop1", {"nvar": 10}, "did you mean 'n_var'"),
        ("smop1", {"n_var": 10.5}, "n_var should be a valid integer, not 10.5"),
        ("smop1", {"n_var": 2}, "raise n_var or lower theta"),
        ("zdt1", {"n_obj": 3}, "n_obj should be less than or equal to 2"),
        ("dtlz2", {"n_var": 3, "n_obj": 5}, "at least n_obj"),
    ],
)
def test_wrong_settings_are_named(name, params, message):
    with pytest.raises(dm.InputError, match=message):
        dm.get_problem(name, **params)


def test_a_wrong_shape_is_refused():
    with pytest.raises(dm.InputError, match=r"shape \(n, 30\)"):
        dm.get_problem("zdt1").evaluate(np.zeros((30, 2)))


@given(st.integers(0, 2**32), st.integers(12, 400))
def test_smop4_and_smop6_select_like_a_sort(seed, n_var):
    rng = np.random.default_rng(seed)
    X = rng.choice([0, 0, 1e-3, 1, *rng.uniform(-1, 2, rng.integers(1, 50))], (8, n_var))
    X[:, 0] = 1  # the first objective is then 1 + g / n
    y, n = X[:, 1:], n_var - 1
    k, d = math.ceil(0.1 * n), y - np.pi / 3
    smop4 = np.sort(4 - y - 4 * np.exp(-100 * y**2))[:, :-k].sum(axis=1)
    q = d**2 + np.linspace(0, 1, n) * np.sin(6 * np.pi * d) ** 2
    smop6 = (q * ((y != 0) | (q.argsort(kind="stable").argsort() < k))).sum(axis=1)
    for name, g in (("smop4", smop4), ("smop6", smop6)):
        np.testing.assert_allclose(dm.get_problem(name, n_var=n_var).evaluate(X)[:, 0], 1 + g / n)


@pytest.mark.parametrize(
    "name", ["smop1", "smop2", "smop3", "smop5", "smop7", "zdt1", "zdt4", "dtlz2", "dtlz7"]
)
def test_permute_and_shift_move_the_optimum_and_keep_the_front(name):
    plain, moved = (dm.get_problem(name, n_var=41, n_obj=2, permute=on, shift=on) for on in (0, 7))
    optimum = np.full(41, plain.anchor)
    twin = np.append(0.3, moved._knots[0])
    optimum[0] = 0.3
    if name.startswith("smop"):
        optimum[5:] = twin[5:] = 0
    X = np.empty(41)
    X[moved._places] = twin
    assert ((moved.lower < X) & (moved.upper > X)).all()
    np.testing.assert_allclose(moved.evaluate(X), plain.evaluate(optimum), atol=1e-12)
    assert not np.allclose(moved.evaluate(optimum), plain.evaluate(optimum))
    assert np.array_equal(moved.reference_front(), plain.reference_front())


@pytest.mark.parametrize("name", ["smop8", "lsmop1", "zdt4", "dtlz6"])
def test_shift_maps_the_box_onto_itself(name):
    problem = dm.get_problem(name, n_var=60, shift=True)
    X = problem._in_standard_form(np.linspace(problem.lower, problem.upper, 2001))
    np.testing.assert_allclose([X.min(axis=0), X.max(axis=0)], problem.space.box, atol=0.01)


@pytest.mark.parametrize("twisted", [False, True])
@pytest.mark.parametrize("number", range(1, 9))
def test_smop_gradients_match_finite_differences(number, twisted):
    problem = dm.get_problem(f"smop{number}", n_var=25, n_obj=3, permute=twisted, shift=twisted)
    X = np.random.default_rng(number).uniform(problem.lower, problem.upper, (3, 25)) * 0.4
    for m, (x, gradient) in enumerate(zip(X, problem.gradients(X, np.arange(3)), strict=True)):
        change = problem.evaluate(x + 1e-7 * np.eye(25)) - problem.evaluate(x - 1e-7 * np.eye(25))
        np.testing.assert_allclose(gradient, change[:, m] / 2e-7, atol=1e-6)
