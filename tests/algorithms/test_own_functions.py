"""What every method promises on a user's function."""

import numpy as np
import pytest

import distmoea as dm

pytestmark = pytest.mark.filterwarnings("ignore::distmoea.RunWarning")


class WithGradients(dm.FunctionProblem):
    def __init__(self, *arguments, **options):
        super().__init__(*arguments, jacobian=lambda X: np.stack([X, -X], axis=1), **options)

    def loss_gradients(self, X, batch_size, rng):
        return X


def methods(condition=lambda _: True):
    return [name for name in dm.algorithm_names() if condition(dm.get_algorithm(name))]


@pytest.mark.parametrize("name", methods())
@pytest.mark.parametrize(("n_var", "budget"), [(20, 20), (20, 900), (21, 900), (7, 7), (2, 2)])
def test_a_function_of_one_solution_is_refused_at_once(name, n_var, budget):
    calls = []

    def function(x):
        calls.append(x)
        return x[0], 1 - x[0] + sum(x[1:] ** 2)

    problem = WithGradients(function, [0] * n_var, [1] * n_var, 2)
    with pytest.raises(dm.ObjectiveError, match="set vectorized=False"):
        dm.minimize(problem, name, evaluations=budget, population=20)
    assert len(calls) == 1


@pytest.mark.parametrize("name", methods())
def test_square_batches_are_counted_and_right(name):
    rows = []

    def function(X):
        rows.append(len(X))
        return X[:, 0], 1 - X[:, 0] + X[:, 1:].sum(axis=1)

    result = dm.minimize(WithGradients(function, [0] * 20, [1] * 20, 2), name, population=20)
    assert sum(rows) == result.evaluations
    assert np.array_equal(result.F, np.column_stack(function(result.X)))


@pytest.mark.parametrize("name", methods(lambda one: "integer" in one.variable_kinds))
def test_each_solution_is_listed_once(name):
    problem = WithGradients(
        lambda X: (X.sum(axis=1), 6 - X @ [1, 2]), [0, 0], [2, 2], 2, kinds="integer"
    )
    result = dm.minimize(problem, name, evaluations=600, population=20)
    assert 0 < len(result.X) == len(np.unique(result.X, axis=0))
    assert np.array_equal(
        result.indicators["spacing"], dm.indicators.spacing(result.F), equal_nan=True
    )


@pytest.mark.parametrize(
    "method", [*methods(lambda one: one.handles_constraints), dm.Islands("nsga2")], ids=str
)
def test_without_a_feasible_solution_the_least_violation_is_told(method):
    seen = []

    def violation(X):
        seen.extend(values := 0.5 + np.square(X - 0.3).sum(axis=1))
        return values

    problem = WithGradients(lambda X: X[:, :2], [0] * 5, [1] * 5, 2, constraints=violation)
    result = dm.minimize(problem, method, evaluations=900, population=20)
    assert len(result.X) == 0
    assert result.least_violation == min(seen) == violation(result.least_violating[None])[0]
    assert f"the least violation was {min(seen):.3g}, at [" in "".join(result.warnings)
