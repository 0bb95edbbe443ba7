"""Steering as a user meets it: signs and names, progress, Ctrl-C, and mistakes."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time

import matplotlib.figure
import numpy as np
import pytest

import distmoea as dm
from tests.support import wait_until

SETTINGS = {"evaluations": 400, "population": 20}


def curve(X):
    return np.c_[X[:, 0], 1 - X[:, 0] + X[:, 1:].sum(axis=1)]


def optimizer(**more):
    return dm.Optimizer([0] * 3, [1] * 3, 2, "nsga2", **SETTINGS, **more)


@pytest.mark.parametrize("name", ["nsga2", "st-ccpso"])
def test_maximising_is_minimising_the_negative(name):
    def problem(signs, **more):
        slopes = np.array([[1, 0, 0], [-1, 1, 1]]) * np.array(signs)[:, None]
        more |= {
            "front": np.array([[0, 1], [1, 0]]) * signs,
            "jacobian": lambda X: [slopes] * len(X),
        }
        return dm.FunctionProblem(lambda X: curve(X) * signs, [0] * 3, [1] * 3, 2, **more)

    own, states = problem([1, -1], maximize=[False, True], names=["cost", "$yield"]), []
    result = dm.minimize(own, name, **SETTINGS, callback=states.append)
    plain = dm.minimize(problem([1, 1]), name, **SETTINGS)
    assert np.array_equal(result.F, plain.F * [1, -1])
    assert np.array_equal(own.evaluate(result.X), states[-1].F)
    assert result.indicators["igd"] == plain.indicators["igd"]
    assert list(result.to_frame()) == ["cost", "$yield", "x1", "x2", "x3"]
    axes = result.plot(matplotlib.figure.Figure().add_subplot())
    assert axes.get_ylabel() == r"\$yield (maximised)"
    assert np.array_equal(axes.lines[-1].get_xydata(), result.F)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"maximize": [1]}, "True or False for each"),
        ({"maximize": ["min", "max"]}, "True or False for each"),
        ({"names": "ab"}, "2 different texts"),
        ({"names": ["a", "a"]}, "2 different texts"),
        ({"start": [[0, 0]]}, r"shape \(n, 3\)"),
        ({"start": [[0, 0, 0], [0, 2, 0]]}, r"start\[1, 1\] is 2, outside"),
        ({"start": [0, np.nan, 0]}, "outside"),
        ({"start": np.zeros((401, 3))}, "budget is 400"),
    ],
)
def test_mistakes_are_named(given, words):
    with pytest.raises(dm.InputError, match=words):
        optimizer(**given)


def test_a_wrong_tell_loses_nothing():
    asking = optimizer()
    with pytest.raises(dm.InputError, match="call ask first"):
        asking.tell(np.zeros((20, 2)))
    while not asking.done:
        X = asking.ask()
        for wrong in (curve(X).T, curve(X)[1:], curve(X)[:, 0], "text", None):
            with pytest.raises(dm.InputError, match="F must"):
                asking.tell(wrong)
        assert np.array_equal(asking.ask(), X)
        asking.tell(tuple(curve(X).T))
    with pytest.raises(dm.InputError, match="is done"):
        asking.ask()
    expected = dm.minimize(dm.FunctionProblem(curve, [0] * 3, [1] * 3, 2), "nsga2", **SETTINGS)
    assert np.array_equal(asking.result().X, expected.X)


def test_constraints_need_no_declaring_and_another_process_goes_on(tmp_path):
    asking = optimizer()
    asking.tell(curve(X := asking.ask()), 0.4 - X[:, 1])
    np.save(tmp_path / "X.npy", X := asking.ask())
    with pytest.raises(dm.InputError, match=r"tell\(F, G\)"):
        asking.tell(curve(X))
    (tmp_path / "saved").write_bytes(pickle.dumps(asking))
    code = """
import pickle, numpy as np
asking, X = pickle.load(open("saved", "rb")), np.load("X.npy")
while not asking.done:
    asking.tell(np.c_[X[:, 0], 1 - X[:, 0] + X[:, 1:].sum(axis=1)], 0.4 - X[:, 1])
    X = asking.done or asking.ask()
np.save("X.npy", asking.result().X)
"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True, timeout=200)
    problem = dm.FunctionProblem(curve, [0] * 3, [1] * 3, 2, constraints=lambda X: 0.4 - X[:, 1])
    assert np.array_equal(np.load(tmp_path / "X.npy"), dm.minimize(problem, "nsga2", **SETTINGS).X)


class Unseeded(dm.Algorithm):
    def start(self):
        self.population = self.evaluate(np.random.default_rng().random((5, 3)))

    step = start


def test_a_replay_that_differs_is_refused():
    asking = dm.Optimizer([0] * 3, [1] * 3, 2, Unseeded())
    asking.tell(curve(asking.ask()))
    with pytest.raises(dm.InputError, match="does not repeat"):
        pickle.loads(pickle.dumps(asking))


def test_a_dropped_optimizer_leaves_no_thread():
    before = set(threading.enumerate())
    optimizer().ask()
    wait_until(lambda: set(threading.enumerate()) <= before)


def test_ctrl_c_within_a_method_waits_for_its_step():
    class Careless(dm.Algorithm):
        def start(self):
            self.population = self.evaluate(self.sample(self.size))

        def step(self):
            new = self.evaluate(self.sample(self.size))
            self.population.X[:] = new.X
            os.kill(os.getpid(), signal.SIGINT)
            time.sleep(0.01)
            self.population.F[:] = new.F

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt) as error:
        dm.minimize(problem := dm.get_problem("zdt1"), Careless())
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    assert np.array_equal(problem.evaluate(error.value.result.X), error.value.result.F)


def test_an_error_in_the_first_call_has_an_empty_result():
    with pytest.raises(dm.ObjectiveError) as error:
        dm.minimize(dm.FunctionProblem(lambda X: 1 / 0, [0], [1], 2))
    assert (error.value.result.F.shape, error.value.result.evaluations) == ((0, 2), 0)


def test_progress_shows_compiling_and_the_time_left(capsys):
    from numba.core.compiler_lock import global_compiler_lock

    shown = []

    def wait_for(words):
        wait_until(lambda: shown.append(capsys.readouterr().err) or words in "".join(shown))

    def callback(state):
        wait_for(" left")
        with global_compiler_lock:
            wait_for("compiling")

    dm.minimize("zdt1", "nsga2", **SETTINGS)
    assert capsys.readouterr().err == ""
    dm.minimize("zdt1", "nsga2", **SETTINGS, callback=callback, progress=True)
    wait_for("100%, 400 evaluations, took")
