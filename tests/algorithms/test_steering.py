"""Start solutions, callbacks, time limits, interrupts, and ask and tell, for every method."""

import pickle
import time

import numpy as np
import pytest

import distmoea as dm
from distmoea.core import stream
from tests.algorithms.test_contract import Witness, enough
from tests.support import naive_fronts

pytestmark = pytest.mark.filterwarnings("ignore::distmoea.RunWarning")

SETTINGS = {"evaluations": 700, "population": 12}
BOWL = Witness(n_var=6)


class Climber(dm.Algorithm):
    def start(self):
        self.population = self.evaluate(self.sample(self.size))

    def step(self):
        X = self.population.X + self.rng.normal(0, 0.1, self.population.X.shape)
        self.population = self.population.absorbing(self.evaluate(X))


OURS = [dm.get_algorithm(name) for name in dm.algorithm_names()]
GUESTS = [dm.get_algorithm(f"pymoo:{name}") for name in ("NSGA2", "MOEAD")]
OTHERS = [Climber(), dm.Islands("sparseea", count=2), dm.get_algorithm("optuna:NSGAIISampler")]
everyone = pytest.mark.parametrize("algorithm", OURS + GUESTS + OTHERS, ids=lambda one: one.name)


class Bowl(dm.FunctionProblem):
    """Notes its rows, and calls `at(count)` before each."""

    def __init__(self, at=lambda count: None):
        def function(x):
            at(len(self.seen))
            self.seen.append(x)
            return np.square(x - np.eye(2, 6)).sum(axis=1)

        def jacobian(x):
            return 2 * (x - np.eye(2, 6))

        self.seen = []
        super().__init__(function, BOWL.lower, BOWL.upper, 2, vectorized=False, jacobian=jacobian)

    def loss_gradients(self, X, batch_size, rng):
        return X


def assert_sound(result, problem):
    assert result.evaluations == len(problem.seen)
    assert len(result.F) > 0
    assert np.array_equal(Bowl().evaluate(result.X), result.F)
    assert (naive_fronts(result.F) == 1).all()
    assert result.history["evaluations"][-1] == result.evaluations


@everyone
@pytest.mark.parametrize("budget", [30, 33, 700])
def test_a_start_is_counted_and_never_lost(algorithm, budget):
    start = np.zeros((30, 6))
    start[:, 0] = np.linspace(0, 1, 30)
    start[:, 1], given = 1 - start[:, 0], start
    result = dm.minimize(
        problem := Bowl(), algorithm, evaluations=budget, population=12, start=given
    )
    assert np.array_equal(problem.seen[:30], start)
    assert_sound(result, problem)
    assert result.evaluations == budget or algorithm.name == "s-ecso"
    assert (result.F[:, None] <= Bowl().evaluate(start)).all(axis=2).any(axis=0).all()


@pytest.mark.parametrize("name", ["nsga2", "sparseea", "slmo-emt", "smpso", "pymoo:NSGA2"])
def test_a_method_searches_on_from_its_start(name):
    problem, settings = dm.get_problem("zdt1", n_var=30), {"population": 20}
    start = dm.minimize(problem, "nsga2", evaluations=3000, **settings)
    result = dm.minimize(problem, name, evaluations=800, start=start.X, **settings)
    assert result.indicators["igd"] < 0.95 * start.indicators["igd"]


@everyone
def test_a_callback_sees_every_generation_and_can_stop(algorithm):
    states, plain = [], dm.minimize(Bowl(), algorithm, **SETTINGS)
    watched = dm.minimize(Bowl(), algorithm, **SETTINGS, callback=states.append)
    assert np.array_equal(watched.X, plain.X)
    assert np.array_equal(states[-1].F, plain.F)
    stopped = dm.minimize(problem := Bowl(), algorithm, **SETTINGS, callback=lambda state: True)
    assert (stopped.ended_by, stopped.evaluations) == ("callback", states[0].evaluations)
    assert np.array_equal(stopped.X, states[0].X)
    assert_sound(stopped, problem)


@everyone
@pytest.mark.parametrize(
    ("count", "raised", "caught"),
    [(5, KeyboardInterrupt, KeyboardInterrupt), (317, ZeroDivisionError, dm.ObjectiveError)],
)
def test_an_interrupt_or_error_carries_the_best_so_far(algorithm, count, raised, caught):
    def at(n_seen):
        if n_seen == count:
            raise raised

    with pytest.raises(caught) as error:
        dm.minimize(problem := Bowl(at), algorithm, **SETTINGS, overshoot=count == 5)
    assert error.value.result.evaluations == count
    assert error.value.result.ended_by == ("interrupt" if count == 5 else "error")
    assert_sound(error.value.result, problem)


@everyone
def test_time_ends_a_run_without_a_budget(algorithm, monkeypatch):
    now = time.perf_counter()
    problem = Bowl()
    with monkeypatch.context() as patched:
        patched.setattr(time, "perf_counter", lambda: now + len(problem.seen))
        result = dm.minimize(problem, algorithm, population=12, seconds=99.5)
    assert (result.ended_by, result.evaluations) == ("seconds", 100)
    assert_sound(result, problem)


@everyone
def test_ask_and_tell_gives_the_bits_of_minimize_across_a_pickle(algorithm):
    if algorithm.needs:
        with pytest.raises(dm.InputError, match="gradients"):
            dm.Optimizer(BOWL.lower, BOWL.upper, 2, algorithm)
        return
    optimizer = dm.Optimizer(BOWL.lower, BOWL.upper, 2, algorithm, **SETTINGS, seed=3)
    for turn in range(10_000):
        if optimizer.done:
            break
        X = optimizer.ask()
        if turn == 2:
            assert 0 < optimizer.result().evaluations < 700
            optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell(Bowl().evaluate(X))
    ours, expected = optimizer.result(), dm.minimize(Bowl(), algorithm, **SETTINGS, seed=3)
    assert np.array_equal(ours.X, expected.X)
    assert np.array_equal(ours.F, expected.F)


OTHER_VALUES = {
    "crossover_probability": 0.5,
    "crossover_index": 2.0,
    "mutation_probability": 0.9,
    "mutation_index": 2.0,
}


@pytest.mark.parametrize("key", OTHER_VALUES)
@pytest.mark.parametrize("name", dm.algorithm_names())
def test_a_method_has_the_operators_parameters_that_it_uses(name, key, monkeypatch):
    def searched(**params):
        if (name, key) == ("lsmoea-awe", "mutation_index"):
            params["reading"] = "paper"
        algorithm, problem = dm.get_algorithm(name, **params), Witness(n_var=6)
        if name == "wof-smpso":  # it crosses only to fill up a short front
            algorithm = dm.get_algorithm(name, first_stage=0, block=200, **params)
            return dm.minimize("zdt1", algorithm, evaluations=1000).X
        return dm.minimize(problem, algorithm, evaluations=enough(algorithm, 3000), population=12).X

    usual, changed = searched(), {key: OTHER_VALUES[key]}
    if key in dm.get_algorithm(name).params.model_dump():
        assert not np.array_equal(searched(**changed), usual)
    elif (name, key) != ("s-nsga2", "mutation_probability"):  # it has a rate of its own
        monkeypatch.setattr(stream.Variation, "of", lambda _: stream.Variation(**changed))
        assert np.array_equal(searched(), usual)


def test_moeads_scalarisations_find_what_they_are_known_for():
    def front(**params):
        return dm.minimize(
            dm.get_problem("dtlz2", n_obj=2),
            dm.get_algorithm("moead", **params),
            evaluations=9000,
            population=20,
        )

    assert front(scalarisation="tchebycheff", neighbours=8).indicators["igd"] < 0.1
    # A weighted sum finds only the ends of a concave front.
    f1 = front(scalarisation="weighted-sum", neighbours=8).F[:, 0]
    assert not ((f1 > 0.3) & (f1 < 0.9)).any()
