"""Sparse regression: explain 1,000 observations by a few of 200,000 features."""

from typing import Any

import numpy as np
from scipy import sparse

import distmoea as dm


def data(features: int, observations: int = 1000, relevant: int = 20) -> tuple[Any, Any, Any]:
    """A row a feature, each with about 30 entries and length 1; the target; the true weights."""
    rng = np.random.default_rng(1)
    places = np.repeat(np.arange(features), 30), rng.integers(observations, size=30 * features)
    A = sparse.csr_array((rng.normal(size=30 * features), places), (features, observations))
    A = sparse.csr_array(sparse.diags_array((A**2).sum(axis=1) ** -0.5) @ A)
    weights, chosen = np.zeros(features), rng.choice(features, relevant, replace=False)
    weights[chosen] = rng.choice([-1, 1], relevant) * rng.uniform(0.5, 1.5, relevant)
    return A, weights @ A + 0.01 * rng.normal(size=observations), weights


def regression(features: int, most: int = 50) -> dm.FunctionProblem:
    A, target, _ = data(features)

    def objectives(X: sparse.csr_array) -> Any:
        misfit = (X @ A).toarray() - target
        return X.count_nonzero(axis=1), np.linalg.norm(misfit, axis=1) / np.linalg.norm(target)

    def too_many(X: sparse.csr_array) -> Any:
        return X.count_nonzero(axis=1) - most

    lower, names = np.full(features, -2), ["features", "residual"]
    return dm.FunctionProblem(
        objectives, lower, 2, 2, sparse=True, constraints=too_many, n_constraints=1, names=names
    )
