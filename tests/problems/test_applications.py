import numpy as np
import pytest

import distmoea as dm
from distmoea.core.stream import Stream
from tests.support import GOLDEN, dataset

pytestmark = pytest.mark.filterwarnings("ignore::distmoea.RunWarning")


@pytest.mark.parametrize("path", sorted(GOLDEN.glob("sparse-*.npz")), ids=lambda path: path.stem)
def test_objectives_match_platemo(path):
    golden, name = np.load(path), path.stem.split("_")[0]
    source = path if name == "sparse-sr" else dataset(str(golden["dataset"]))
    problem = dm.get_problem(name, dataset=source, n_var=golden["X"].shape[1])
    atol = 0 if name == "sparse-po" else 1e-12
    np.testing.assert_allclose(problem.evaluate(golden["X"]), golden["F"], rtol=1e-9, atol=atol)
    assert np.array_equal(problem.space.box, [golden["lower"], golden["upper"]])
    if "X_repaired" in golden:
        repaired = problem.repair(golden["X"])
        np.testing.assert_allclose(repaired, golden["X_repaired"], rtol=1e-9, atol=1e-12)


def test_the_step_is_the_gradient_and_held_out_rows_are_the_last_fifth():
    from sklearn.datasets import load_wine

    features, labels = load_wine(return_X_y=True)
    inputs = (features - features.mean(axis=0)) / features.std(axis=0, ddof=1)

    def outputs(x):
        U, V = x[:42].reshape(3, 14), x[42:].reshape(3, 4)
        return 1 / (1 + np.exp(-np.tanh(inputs @ U[:, 1:].T + U[:, 0]) @ V[:, 1:].T - V[:, 0]))

    def loss(x):
        return np.square(outputs(x) - np.eye(3)[labels])[:143].sum() / 2 / 143

    problem = dm.get_problem("sparse-nn", dataset="sklearn:wine", hidden=3)
    X = problem.sample(4, Stream.derive(1, "test"))
    X[1, :14] = X[2, 43::4] = 0  # a unit without inputs, and one that nobody listens to
    for x, stepped in zip(X, problem.repair(X), strict=True):
        slope = [(loss(x + nudge) - loss(x - nudge)) / 2e-6 for nudge in np.eye(54) * 1e-6]
        np.testing.assert_allclose(x - stepped, slope, atol=1e-8)
        wrong = outputs(stepped).argmax(axis=1) != labels
        assert problem.evaluate(x)[0, 1] == wrong[:143].mean()
        assert problem.annotations(stepped[None])["heldout_error"] == wrong[143:].mean()


def test_stored_networks_have_their_stored_objectives():
    settings = {"dataset": "sklearn:breast_cancer", "hidden": 4}
    result = dm.minimize(dm.get_problem("sparse-nn", **settings), "sparseea", evaluations=2000)
    as_they_are = dm.get_problem("sparse-nn", gradient_step=False, **settings)
    assert np.array_equal(as_they_are.evaluate(result.X), result.F)
    assert result.indicators["heldout_error"] == result.annotations["heldout_error"][-1] < 0.15


def test_sgd_learns_and_records_its_gradients():
    problem = dm.get_problem("sparse-nn", dataset="sklearn:breast_cancer", hidden=4)
    result = dm.minimize(problem, "sgd", evaluations=1000, population=5)
    assert (result.gradient_calls, result.F[:, 1].min() < 0.03) == (995, True)
    with pytest.raises(dm.InputError, match="needs loss gradients"):
        dm.minimize("zdt1", "sgd")


def test_feature_selection_matches_brute_force():
    from sklearn.datasets import load_breast_cancer
    from sklearn.neighbors import KNeighborsClassifier
    from sklearn.preprocessing import minmax_scale

    features, labels = load_breast_cancer(return_X_y=True)
    chosen = np.arange(30) % 4 == 1
    scaled = minmax_scale(features)[:, chosen]
    score = (
        KNeighborsClassifier(3).fit(scaled[:456], labels[:456]).score(scaled[456:], labels[456:])
    )
    ours = dm.get_problem("sparse-fs", dataset="sklearn:breast_cancer").evaluate(chosen)
    np.testing.assert_allclose(ours, [[8 / 30, 1 - score]])


def test_portfolio_matches_the_covariance_form(tmp_path):
    rng = np.random.default_rng(0)
    prices, x = rng.uniform(1, 2, (20, 6)), rng.uniform(-1, 1, 6)
    np.savetxt(tmp_path / "prices.txt", prices)
    returns, w = np.diff(np.log(prices), axis=0), x / abs(x).sum()
    ours = dm.get_problem("sparse-po", dataset=tmp_path / "prices.txt").evaluate(x)
    np.testing.assert_allclose(ours, [[w @ np.cov(returns.T) @ w, 1 - (returns @ w).sum()]])


def test_only_the_true_residual_sees_the_signal():
    support, true = (
        dm.get_problem("sparse-sr", n_var=64, residual=name)
        for name in ("support-only", "true-values")
    )
    A, _, signal = true._draw()
    np.testing.assert_allclose(A @ A.T, np.eye(30), atol=1e-6)
    assert true.evaluate(signal)[0] == pytest.approx([16 / 64, 0], abs=1e-12)
    assert support.evaluate(signal)[0, 1] == support.evaluate(signal / 2)[0, 1] > 0.5
    assert (dm.get_problem("sparse-sr", n_var=64, instance_seed=2)._draw()[2] != signal).any()


def test_a_split_that_lacks_a_class_is_warned_of_and_shuffling_mends_it():
    with pytest.warns(dm.RunWarning, match="held-out rows lack 2 of the 3 classes; set shuffle"):
        dm.get_problem("sparse-fs", dataset="sklearn:iris")
    shuffled = dm.get_problem("sparse-fs", dataset="sklearn:iris", shuffle=True)
    assert not shuffled.notes
    assert np.bincount(shuffled._classes[120:]).tolist() == [10, 10, 10]
