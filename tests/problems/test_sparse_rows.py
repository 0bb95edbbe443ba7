"""Problems evaluated from the non-zeros, against the same rows with their zeros."""

import numpy as np
import pytest
from scipy import sparse

import distmoea as dm
from distmoea.core.sparse import SparseRows, dense, stacked

SMOP = [f"smop{number}" for number in range(1, 9)]


def rows_of_every_density(problem, seed=0, count=200):
    """Also outside the bounds, with tiny values, and with runs of neighbours."""
    rng = np.random.default_rng(seed)
    X = rng.uniform(problem.lower - 0.2, problem.upper + 0.2, (count, problem.n_var))
    X *= np.where(rng.random(X.shape) < 0.2, 1e-3, 1)
    X *= rng.random(X.shape) < np.linspace(0, 1, count)[:, None] ** 3
    return X


@pytest.mark.parametrize("name", SMOP)
@pytest.mark.parametrize(
    "params",
    [
        {"n_var": 3},
        {"n_var": 47, "n_obj": 3},
        {"n_var": 40, "theta": 0.8},
        {"n_var": 120, "permute": True},
        {"n_var": 120, "shift": True, "theta": 0.3},
        {"n_var": 120, "shift": True, "permute": True, "n_obj": 4},
    ],
    ids=str,
)
def test_smop_gives_its_dense_values(name, params):
    problem = dm.get_problem(name, **params)
    X = rows_of_every_density(problem)
    assert problem.evaluate(sparse.csr_array(X)) == pytest.approx(problem.evaluate(X), 1e-11)


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("sparse-sr", {"n_var": 64}),
        ("sparse-sr", {"n_var": 64, "residual": "true-values"}),
        ("sparse-kp", {}),
        ("sparse-cn", {}),
        ("sparse-cd", {}),
        ("sparse-po", {}),
        ("lsmop1", {"n_var": 100}),
    ],
)
def test_other_problems_give_their_dense_values(name, params, tmp_path):
    if name == "sparse-po":
        prices = np.random.default_rng(0).lognormal(0, 0.02, (40, 25)).cumprod(axis=0)
        np.savetxt(tmp_path / "prices.csv", prices, delimiter=",")
        params = {"dataset": str(tmp_path / "prices.csv")}
    problem = dm.get_problem(name, **params)
    X = rows_of_every_density(problem)
    assert problem.evaluate(sparse.coo_matrix(X)) == pytest.approx(problem.evaluate(X), 1e-12)


def test_a_sparse_function_gets_repaired_rows_without_stored_zeros():
    seen = []

    def function(X):
        seen.append(X)
        return X @ sparse.csr_array(np.ones((5, 2)))

    kinds = ["real", "integer", "binary", "real", "real"]
    problem = dm.FunctionProblem(
        function, [-1, -3, 0, 2, -5], [1, 3, 1, 4, -4], 2, kinds=kinds, sparse=True
    )
    X = np.array([[7, 0.4, 0.6, 0, 0], [0, -1.6, 0.2, 3, -9], [0, 0, 0, 0, 0]])
    for given in (X, sparse.csr_array(X)):
        assert problem.evaluate(given)[:, 0].tolist() == [0, -4, -2]
        assert isinstance(seen[-1], sparse.csr_array)
        assert seen[-1].toarray().tolist() == [
            [1, 0, 1, 2, -4],
            [0, -2, 0, 3, -5],
            [0, 0, 0, 2, -4],
        ]
        assert seen[-1].nnz == 9


def test_a_sparse_function_of_one_solution_gets_one_dimension():
    weights = np.arange(4.0)
    problem = dm.FunctionProblem(
        lambda x: (x.nnz, x @ weights), [0] * 4, 1, 2, vectorized=False, sparse=True
    )
    assert problem.evaluate([[0, 1, 0, 0.5], [0, 0, 0, 0]]).tolist() == [[2, 2.5], [0, 0]]


@pytest.mark.parametrize("seed", range(10))
def test_sparse_rows_index_as_numpy_does(seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(9, 14)) * (rng.random((9, 14)) < rng.random())
    held, rows, columns = SparseRows.of(X), rng.integers(9, size=12), rng.integers(14, size=20)
    for index in (rows, X[:, 0] > 0, slice(2, 5), slice(7, 99), slice(4, 4), 8):
        assert np.array_equal(dense(held[index]), X[index])
    for index in ((3, columns), (slice(None), columns), (0, slice(5))):
        assert np.array_equal(held[index], X[index])
    assert np.array_equal(dense(stacked([held[2:], X[:0], X])), np.vstack([X[2:], X]))
    assert np.array_equal(held.to_scipy().toarray(), X)
