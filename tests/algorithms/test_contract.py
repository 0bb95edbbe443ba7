"""What every registered algorithm promises."""

import pickle

import numpy as np
import pytest

import distmoea as dm
from distmoea.core.problem import Problem
from distmoea.core.run import Run, Settings
from distmoea.core.site import Site
from tests.support import naive_fronts

OPTIONS = [
    ("probe-emt", {"transfer": False, "by_direction": False, "archive": 1}),
    ("slmo-emt", {"variant": "KU"}),
    ("hlsmofa", {"start": "random", "update_scores": False, "layers": "3.3:3.3:3.4"}),
    ("lsmoea-awe", {"reading": "paper", "beta": 1}),
    ("lsmoea-awe", {"archive": False, "extension": False}),
    ("mofa", {"s1": True, "levy": "printed"}),
    ("mofa", {"s2": True, "without_s3": "crowding"}),
    ("lsmof", {"second_stage": "de", "first_stage": 0.1}),
]
CASES = [(name, {}) for name in dm.algorithm_names()] + OPTIONS

pytestmark = pytest.mark.filterwarnings("ignore::distmoea.RunWarning")


@pytest.fixture(params=CASES, ids=lambda case: "-".join([case[0], *map(str, case[1])]))
def algorithm(request):
    name, params = request.param
    return dm.get_algorithm(name, **params)


class Witness(Problem):
    """A bowl on uneven bounds that counts, and checks, what it is asked."""

    def __init__(self, n_obj=2, n_var=12):
        super().__init__(-np.arange(1, n_var + 1) / 4, np.arange(n_var, 0, -1) / 2, n_obj)
        self.count = 0

    def objectives(self, X):
        assert len(X) > 0
        assert ((self.lower <= X) & (self.upper >= X)).all()
        self.count += len(X)
        corners = np.eye(self.n_obj, self.n_var)
        return np.square(X[:, None] - corners).sum(axis=2)

    def gradients(self, X, objectives):
        return 2 * (X - np.eye(self.n_obj, self.n_var)[objectives])

    def loss_gradients(self, X, batch_size, rng):
        return X

    def repair(self, X):
        assert not np.isnan(X).any()
        return super().repair(X)


def enough(algorithm, budget):
    """`budget` for methods with long stages, and a quarter of it for the rest."""
    is_slow = algorithm.family == "large-scale" or algorithm.name in ("mgcea", "sparse-emt")
    return (
        budget if is_slow and algorithm.name not in ("lmocso", "fdv", "dgea") else budget // 4 + 1
    )


def spent_it_all(algorithm, result, budget):
    if algorithm.name == "s-ecso":  # its own rule may end it after two thirds
        return budget / 2 < result.evaluations <= budget
    return result.evaluations == budget


def check(problem, result, population):
    assert result.evaluations == problem.count
    assert 0 < len(result.F) <= max(population, problem.n_obj)
    assert ((problem.lower <= result.X) & (problem.upper >= result.X)).all()
    assert np.array_equal(problem.evaluate(result.X), result.F)
    assert (naive_fronts(result.F) == 1).all()


@pytest.mark.parametrize("budget", [1, 37, 1013])
def test_the_budget_is_spent_exactly(algorithm, budget):
    problem = Witness()
    result = dm.minimize(problem, algorithm, evaluations=budget, population=20)
    assert spent_it_all(algorithm, result, budget)
    check(problem, result, 20)


@pytest.mark.parametrize("n_obj", [2, 3, 5])
@pytest.mark.parametrize("population", ["least", 13])
def test_odd_and_tiny_populations(algorithm, population, n_obj):
    population = algorithm.least_population if population == "least" else population
    problem, budget = Witness(n_obj, n_var=6), enough(algorithm, 500 + 100 * population)
    result = dm.minimize(problem, algorithm, evaluations=budget, population=population)
    assert spent_it_all(algorithm, result, budget) or "stopped making new" in "".join(
        result.warnings
    )
    check(problem, result, population)


def test_a_population_that_is_too_small_is_refused(algorithm):
    with pytest.raises(dm.InputError, match="population"):
        dm.minimize(Witness(), algorithm, population=algorithm.least_population - 1)


def test_overshoot_finishes_the_generation(algorithm):
    problem = Witness()
    result = dm.minimize(problem, algorithm, evaluations=1507, population=20, overshoot=True)
    assert result.evaluations >= 1507 or algorithm.name == "s-ecso"
    check(problem, result, 20)


def test_the_seed_alone_decides(algorithm):
    first, again, other = (
        dm.minimize(Witness(), algorithm, evaluations=500, population=20, seed=seed)
        for seed in (1, 1, 2)
    )
    assert np.array_equal(first.X, again.X)
    assert not np.array_equal(first.X, other.X)


def test_pickled_between_steps_it_ends_the_same(algorithm):
    settings = Settings(evaluations=enough(algorithm, 5000), population=20)
    run = Run(Site(Witness()), algorithm, settings, measure=len_of)
    while not run.finished:
        run.advance(seconds=0)
        run = pickle.loads(pickle.dumps(run))
    whole = dm.minimize(Witness(), algorithm, evaluations=settings.evaluations, population=20)
    assert np.array_equal(run.result().X, whole.X)


@pytest.mark.parametrize("budget", [8, 400, 7001])
def test_on_islands(algorithm, budget):
    problem, budget = Witness(), enough(algorithm, budget)
    islands = dm.Islands(algorithm, count=3, interval=2, topology="all-to-all")
    result = dm.minimize(problem, islands, evaluations=budget, population=20)
    assert spent_it_all(algorithm, result, budget)
    check(problem, result, 20)


def len_of(best, _):
    return {"size": len(best)}


def test_it_beats_random_search(algorithm):
    problem, budget = Witness(), 10_000
    points = np.random.default_rng(0).uniform(problem.lower, problem.upper, (budget, problem.n_var))
    result = dm.minimize(problem, algorithm, evaluations=budget, population=20)
    assert result.F.sum(axis=1).min() < problem.evaluate(points).sum(axis=1).min()


def test_no_method_is_another():
    algorithms = [dm.get_algorithm(name, **params) for name, params in CASES]
    results = [dm.minimize(Witness(), one, evaluations=3000, population=20) for one in algorithms]
    assert len({result.F.tobytes() for result in results}) == len(CASES)


def bowl(X):
    return np.column_stack([np.square(X).sum(axis=1), np.square(X - 1).sum(axis=1)])


def with_holes(X):
    F = bowl(X)
    F[X[:, 0] < 0.1, 0], F[X[:, 1] > 1.5, 1], F[X[:, 2] < -0.5, 1] = np.nan, np.inf, -np.inf
    return F


def scribbling(X):
    F = bowl(X)
    X[:] = 99
    return F


LOW, HIGH = np.full(8, -1.0), np.full(8, 2.0)
AWKWARD = {
    "nan-and-inf": (with_holes, LOW, HIGH, {}),
    "all-nan": (lambda X: bowl(X) * np.nan, LOW, HIGH, {}),
    "fixed-variables": (bowl, [0, 3, 3, -1, -1, 0, 0, 0], [0, 3, 3, 2, 2, 1, 1, 1], {}),
    "all-fixed": (bowl, HIGH, HIGH, {}),
    "one-variable": (bowl, [-1], [2], {}),
    "one-constant": (lambda X: bowl(X) * [1, 0], LOW, HIGH, {}),
    "all-constant": (lambda X: bowl(X) * 0, LOW, HIGH, {}),
    "huge-and-negative": (lambda X: bowl(X) * [1e15, 1e-12] - [1e16, 0], LOW, HIGH, {}),
    "changes-its-input": (scribbling, LOW, HIGH, {}),
    "zero-excluded": (bowl, [0.5] * 4 + [-3] * 4, [2] * 4 + [-1] * 4, {}),
    "constrained": (bowl, LOW, HIGH, {"constraints": lambda X: 1.5 - X[:, :2].sum(axis=1)}),
    "integer": (bowl, LOW, HIGH, {"kinds": "integer"}),
    "binary": (bowl, LOW, HIGH, {"kinds": "binary"}),
    "mixed": (bowl, LOW, HIGH, {"kinds": ["real", "integer", "binary", "real"] * 2}),
}


class Counted(dm.FunctionProblem):
    count = 0

    def repair(self, X):
        assert not np.isnan(X).any()
        return super().repair(X)

    def _assess(self, X):
        self.count += len(X)
        return super()._assess(X)

    def loss_gradients(self, X, batch_size, rng):
        return X


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_problems(algorithm, case):
    function, lower, upper, options = AWKWARD[case]
    problem = Counted(
        function, lower, upper, 2, jacobian=lambda X: np.stack([X, X - 1], axis=1), **options
    )
    kinds = set(np.atleast_1d(options.get("kinds", "real")))
    if (
        kinds - algorithm.variable_kinds
        or ("constraints" in options) > algorithm.handles_constraints
    ):
        with pytest.raises(dm.InputError, match="cannot handle"):
            dm.minimize(problem, algorithm)
        assert problem.count == 0
        return
    result = dm.minimize(problem, algorithm, evaluations=enough(algorithm, 2000), population=14)
    assert ("NaN or infinite" in "".join(result.warnings)) == ("nan" in case)
    if case == "all-nan":
        assert result.X.shape == (0, 8)
        return
    check(problem, result, 14)
    assert np.isfinite(result.F).all()
    whole = result.X[:, problem.space.discrete]
    assert (whole == whole.round()).all()
    assert (options.get("constraints", np.zeros_like)(result.X) <= 0).all()
