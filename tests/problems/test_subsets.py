"""The knapsack, pattern and instance problems, against their formulas."""

import numpy as np
import pytest
from sklearn.datasets import load_breast_cancer
from sklearn.preprocessing import minmax_scale
from sklearn.svm import SVC

import distmoea as dm
from distmoea.core.stream import Stream


def bits(n_var, rates):
    return np.random.default_rng(0).random((len(rates), n_var)) < np.array(rates)[:, None]


@pytest.mark.parametrize("n_obj", [2, 4])
def test_knapsack(n_obj):
    problem, X = dm.get_problem("sparse-kp", n_obj=n_obj), bits(250, [0, 0.03, 0.1, 0.5, 1])
    profits, weights = np.hsplit(problem._items, 2)
    assert (problem._items.min(), problem._items.max()) == (10, 100)
    overload = [max(0, *(x @ weights - 0.1 * weights.sum(axis=0))) for x in X]
    F = problem.evaluate(X)
    np.testing.assert_allclose(F, ~X @ profits + 10 * np.array(overload)[:, None])
    assert problem.hv_corner == tuple(F[0])
    assert dm.get_problem("sparse-kp", n_obj=n_obj, instance_seed=2).hv_corner != tuple(F[0])


@pytest.mark.parametrize("n_var", [3, 100, 1000])
def test_patterns(n_var):
    problem = dm.get_problem("sparse-pm", n_var=n_var, transactions=777)
    items, holds = problem._draw(np.random.default_rng(1))
    table = np.zeros((777, n_var), bool)
    table[:, items] = holds.T
    X = np.vstack(
        [bits(n_var, [0, 0.01, 0.03, 1]), table[:5], table[:20] & bits(n_var, [0.1] * 20)]
    )
    for x, f in zip(X, problem.evaluate(X), strict=True):
        having = table[table[:, x].all(axis=1)]
        occupancy = np.mean(x.sum() / having.sum(axis=1)) if len(having) else 0
        np.testing.assert_allclose(f, [1 - len(having) / 777, 1 - occupancy], atol=1e-12)


def test_pattern_instances_have_platemos_statistics():
    problem = dm.get_problem("sparse-pm", n_var=1000)
    drawn = [problem._draw(np.random.default_rng(seed)) for seed in range(5)]
    assert np.mean([items.size for items, _ in drawn]) == pytest.approx(250, rel=0.12)
    assert drawn[0][1].sum(axis=0).mean() == pytest.approx(51, abs=1)
    assert problem.sample(200, Stream.derive(1, "")).sum() / 200 == pytest.approx(20, abs=1)


def test_instances():
    problem = dm.get_problem("sparse-is", dataset="sklearn:breast_cancer")
    features, labels = load_breast_cancer(return_X_y=True)
    features, X = minmax_scale(features), bits(569, [0.02, 0.1, 0.7])
    models = [SVC(kernel="linear").fit(features[x], labels[x]) for x in X]
    errors = [1 - m.score(features[~x], labels[~x]) for m, x in zip(models, X, strict=True)]
    np.testing.assert_allclose(problem.evaluate(X), np.column_stack([X.mean(axis=1), errors]))
    assert problem.evaluate([0 * labels, labels, 0 * labels + 1])[:, 1].tolist() == [1, 1, 0]
    with pytest.raises(dm.InputError, match="two classes"):
        dm.get_problem("sparse-is", dataset="sklearn:iris")
