"""The problems of these jobs that are not built in."""

from typing import Any

import numpy as np

import distmoea as dm


def bbob(function: int, n_var: int, instance: int) -> Any:
    import cocoex

    suite = cocoex.Suite("bbob-biobj", f"instances: {instance}", "")
    return suite.get_problem_by_function_dimension_instance(function, n_var, instance)


def noisy(base: str, n_var: int) -> dm.FunctionProblem:
    """Each objective has 1 % of noise."""
    exact, rng = dm.get_problem(base, n_var=n_var), np.random.default_rng(0)

    def function(X: Any) -> Any:
        return exact.evaluate(X) * rng.normal(1, 0.01, (len(X), 2))

    return dm.FunctionProblem(function, exact.lower, exact.upper, 2)


def turning(n_var: int, rotated: bool) -> dm.FunctionProblem:
    """Twenty variables are non-zero, with values that change along the front and may interact."""
    rng = np.random.default_rng(5)
    on, phases = rng.permutation(n_var - 1)[:20] + 1, rng.uniform(0, 6, 20)
    mixing = np.linalg.qr(rng.normal(size=(20, 20)))[0] * np.logspace(0, -1, 20) * 5**0.5
    off, line = np.setdiff1d(np.arange(1, n_var), on), np.linspace([0, 1], [1, 0], 1000)

    def function(X: Any) -> Any:
        errors = X[:, on] - 1 - 0.5 * np.sin(3 * X[:, :1] + phases)
        g = np.square(errors @ mixing if rotated else errors).mean(axis=1)
        g += (np.sqrt(np.abs(X[:, off])) + (X[:, off] != 0)).sum(axis=1) / 50
        return np.column_stack([X[:, 0], 1 - X[:, 0]]) * (1 + g[:, None])

    lower, upper = [0] + [-1] * (n_var - 1), [1] + [2] * (n_var - 1)
    return dm.FunctionProblem(function, lower, upper, 2, front=line)
