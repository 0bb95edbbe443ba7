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
    ("slmo-emt", {"variant": "KU"}),
    ("hlsmofa", {"start": "random", "update_scores": False, "layers": "3.3:3.3:3.4"}),
    ("lsmoea-awe", {"reading": "paper", "beta": 1}),
    ("lsmoea-awe", {"archive": False, "extension": False}),
    ("mofa", {"s1": True, "levy": "printed"}),
    ("mofa", {"s2": True, "without_s3": "crowding"}),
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

    def repair(self, X):
        assert not np.isnan(X).any()
        return super().repair(X)


def check(problem, result, population):
    assert result.evaluations == problem.count
    assert 0 < len(result.F) <= max(population, problem.n_obj)
    assert ((problem.lower <= result.X) & (problem.upper >= result.X)).all()
    assert np.array_equal(problem.evaluate(result.X), result.F)
    assert (naive_fronts(result.F) == 1).all()


@pytest.mark.parametrize("budget", [1, 37, 2000, 4013])
def test_the_budget_is_spent_exactly(algorithm, budget):
    problem = Witness()
    result = dm.minimize(problem, algorithm, evaluations=budget, population=20)
    assert problem.count == budget
    check(problem, result, 20)


@pytest.mark.parametrize("n_obj", [2, 3, 5])
@pytest.mark.parametrize("population", ["least", 13])
def test_odd_and_tiny_populations(algorithm, population, n_obj):
    population = algorithm.least_population if population == "least" else population
    problem = Witness(n_obj, n_var=6)
    result = dm.minimize(problem, algorithm, evaluations=2500, population=population)
    assert problem.count == 2500 or "stopped making new" in "".join(result.warnings)
    check(problem, result, population)


def test_a_population_that_is_too_small_is_refused(algorithm):
    with pytest.raises(dm.InputError, match="population"):
        dm.minimize(Witness(), algorithm, population=algorithm.least_population - 1)


def test_the_seed_alone_decides(algorithm):
    first, again, other = (
        dm.minimize(Witness(), algorithm, evaluations=1500, population=20, seed=seed)
        for seed in (1, 1, 2)
    )
    assert np.array_equal(first.X, again.X)
    assert not np.array_equal(first.X, other.X)


def test_pickled_between_steps_it_ends_the_same(algorithm):
    settings = Settings(evaluations=5000, population=20)
    run = Run(Site(Witness()), algorithm, settings, measure=len_of)
    while not run.finished:
        run.advance(seconds=0)
        run = pickle.loads(pickle.dumps(run))
    whole = dm.minimize(Witness(), algorithm, evaluations=5000, population=20)
    assert np.array_equal(run.result().X, whole.X)


@pytest.mark.parametrize("budget", [2, 100, 9001])
def test_on_islands(algorithm, budget):
    problem = Witness()
    islands = dm.Islands(algorithm, count=3, interval=2, topology="all-to-all")
    result = dm.minimize(problem, islands, evaluations=budget, population=20)
    assert problem.count == budget
    check(problem, result, 20)


def len_of(best):
    return {"size": len(best)}


def test_it_beats_random_search(algorithm):
    problem, budget = Witness(), 10_000
    points = np.random.default_rng(0).uniform(problem.lower, problem.upper, (budget, problem.n_var))
    result = dm.minimize(problem, algorithm, evaluations=budget, population=20)
    assert result.F.sum(axis=1).min() < problem.evaluate(points).sum(axis=1).min()


def test_no_method_is_another():
    algorithms = [dm.get_algorithm(name, **params) for name, params in CASES]
    results = [dm.minimize(Witness(), one, evaluations=6000, population=20) for one in algorithms]
    assert len({result.F.tobytes() for result in results}) == len(CASES)
