import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

import distmoea as dm
from distmoea.algorithms.sparse.probe_emt import archives
from distmoea.algorithms.sparse.probe_emt.archive import Archive
from distmoea.algorithms.sparse.probe_emt.findings import Findings
from distmoea.algorithms.sparse.probe_emt.moves.adapt import Strategy
from distmoea.algorithms.sparse.probe_emt.moves.chart import _spline_weights
from distmoea.algorithms.sparse.probe_emt.moves.sweep import Anchor, Sweep
from distmoea.core.evaluator import Evaluator
from distmoea.core.population import Population
from distmoea.core.site import Site
from distmoea.report import published
from tests.support import naive_fronts


@pytest.mark.parametrize("name", [f"smop{i}" for i in range(1, 8)])
def test_it_reaches_the_floor_wherever_the_optimum_is(name):
    result = dm.minimize(dm.get_problem(name, n_var=400, permute=True, shift=True))
    slack = 2 if name == "smop7" else 1.1  # there a few variables may stay in a wrong valley
    assert result.indicators["igd"] < slack * published.limit("igd", name, 2, 100)


def test_every_part_changes_the_search():
    problems = [dm.get_problem(name, n_var=64) for name in ("sparse-sr", "smop5")]
    parts = ["merge_wins", "merge_trades", "guided", "transfer", "by_direction", "adapt", "blend"]
    algorithms = [
        dm.get_algorithm("probe-emt", **params)
        for params in [{}, *({part: False} for part in parts)]
    ]
    fronts = [
        b"".join(
            dm.minimize(each, one, evaluations=3000, population=10).F.tobytes() for each in problems
        )
        for one in algorithms
    ]
    assert len(set(fronts)) == 8


def igd(problem, evaluations, exact=None, **params):
    result = dm.minimize(problem, dm.get_algorithm("probe-emt", **params), evaluations=evaluations)
    exact = exact or problem
    return dm.indicators.igd(exact.evaluate(result.X), exact.reference_front())


def test_tracing_finds_a_front_whose_optima_move():
    problem = dm.get_problem("lsmop1", n_var=100, n_obj=2, permute=True)
    assert igd(problem, 12_000) < 1.2 * published.limit("igd", "lsmop1", 2, 100)
    assert igd(problem, 12_000, trace=False, retrace=False) > 0.02


def test_following_ties_mends_a_chain():
    problem = dm.get_problem("smop8", n_var=200, permute=True)
    assert igd(problem, 40_000) < 0.7 * igd(problem, 40_000, follow=False)


def noisy(exact, level):
    rng = np.random.default_rng(0)

    def function(X):
        return exact.evaluate(X) * rng.normal(1, level, (len(X), 2))

    return dm.FunctionProblem(function, exact.lower, exact.upper, 2)


def test_averaging_sees_through_noise():
    exact = dm.get_problem("smop7", n_var=300)
    with_it, without = (igd(noisy(exact, 0.01), 30_000, exact, average=on) for on in (True, False))
    assert with_it < 0.5 * without


def test_rounding_errors_are_not_taken_for_noise():
    exact = dm.get_problem("lsmop1", n_var=100, n_obj=2)
    assert igd(noisy(exact, 1e-15), 12_000, exact) < 0.005


def test_a_sweep_solves_separate_parabolas_at_once():
    centre = np.linspace(0.2, 0.8, 30)

    def function(X):
        return np.square((X - centre) * np.arange(1, 31)).sum(axis=1, keepdims=True) * [1, 2]

    owner = dm.get_algorithm("probe-emt")
    owner._attach(
        Evaluator(Site(dm.FunctionProblem(function, [0] * 30, [1] * 30, 2)), 999), 9, 1, ""
    )
    found = Findings(owner, 20, guided=True, sparse=False)
    anchor = Anchor(found.evaluate(np.full((1, 30), 0.4)), found.real, np.ones(2), np.full(30, 0.3))
    Sweep(found, anchor).run()
    np.testing.assert_allclose(anchor.point.X[0], centre, atol=1e-9)
    assert anchor.promise == 0


def test_the_strategy_learns_a_rotated_ellipsoid():
    rng = np.random.default_rng(0)
    mixing = np.linalg.qr(rng.normal(size=(8, 8)))[0] * np.logspace(0, 3, 8)
    strategy = Strategy(np.ones(8), 0.5)
    for key in range(350):
        strategy.tell(np.square(strategy.ask(key) @ mixing).sum(axis=1).argsort())
    assert np.abs(strategy.mean).max() < 1e-5


def test_the_spline_is_scipys_natural_one_between_its_knots():
    knots, places = np.linspace(0, 1, 6)[:, None], np.linspace(0, 1, 50)[:, None]
    values = np.sin(5 * knots[:, 0])
    expected = CubicSpline(knots[:, 0], values, bc_type="natural")(places[:, 0])
    np.testing.assert_allclose(_spline_weights(knots, places) @ values, expected, atol=2e-3)


def test_a_far_outlier_does_not_set_the_scale():
    front = np.linspace([0, 1], [1, 1e-4], 50)
    _, ranges = archives.extent(np.vstack([front, [1e5, 0]]))
    np.testing.assert_allclose(ranges, 1, atol=0.03)


def batch_of(F):
    return Population(F.copy(), F, np.zeros(len(F)))


@given(st.integers(0, 2**32), st.integers(2, 4))
def test_a_roomy_archive_holds_the_nondominated_set(seed, n_obj):
    F = np.random.default_rng(seed).integers(12, size=(120, n_obj)).astype(float)
    archive = Archive(n_obj, n_obj, capacity=120, largest_batch=20)
    for part in np.split(F, 6):
        archive.offer(batch_of(part))
    held = archive.take(archive.slots())
    assert np.array_equal(held.X, held.F)
    assert sorted(held.F.tolist()) == np.unique(F[naive_fronts(F) == 1], axis=0).tolist()


@given(st.integers(0, 2**32), st.integers(2, 8))
def test_a_full_archive_keeps_its_corners(seed, n_obj):
    F = np.random.default_rng(seed).dirichlet(np.ones(n_obj), 400)
    archive = Archive(n_obj, n_obj, capacity=40, largest_batch=20)
    for part in np.split(F, 20):
        archive.offer(batch_of(part))
    chosen = archive.representatives(2 * n_obj, by_direction=True)
    assert n_obj < len(chosen) <= 2 * n_obj
    np.testing.assert_allclose(chosen.F.min(axis=0), F.min(axis=0), atol=1e-8)
