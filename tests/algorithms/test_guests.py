import pickle

import numpy as np
import pytest

import distmoea as dm
from distmoea.core.run import Run, Settings
from distmoea.core.site import Site
from distmoea.indicators import _Gauge
from tests.algorithms.test_contract import Witness

PYMOOS = ["NSGA2", "NSGA3", "SMSEMOA", "MOEAD", "RVEA", "CTAEA", "SPEA2", "CMOPSO", "GDE3"]
NAMES = [f"pymoo:{name}" for name in PYMOOS]
NAMES += [f"optuna:{name}Sampler" for name in ("TPE", "NSGAII", "NSGAIII", "Random")]


@pytest.mark.parametrize("name", NAMES)
def test_a_guest_keeps_the_budget_and_its_seed_across_checkpoints(name):
    settings = {"evaluations": 75, "population": 10}
    result = dm.minimize(problem := Witness(n_var=4), name, **settings)
    assert result.evaluations == problem.count == 75
    assert np.array_equal(problem.evaluate(result.X), result.F)
    assert not np.array_equal(dm.minimize(problem, name, **settings, seed=2).X, result.X)
    run = Run(Site(problem), dm.get_algorithm(name), Settings(**settings), _Gauge(problem))
    while not run.finished:
        run.advance(0)
        run = pickle.loads(pickle.dumps(run))
    assert np.array_equal(run.result().X, result.X)


def test_pymoos_nsga2_is_the_same_as_in_pymoo():
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    from distmoea.core.stream import Stream

    given, seed = NSGA2(pop_size=20), Stream.derive(1, "run").key() % 2**32
    ours = dm.minimize(get_problem("bnh"), given, evaluations=400)
    theirs = minimize(get_problem("bnh"), given, ("n_eval", 400), seed=seed)
    assert sorted(ours.F.tolist()) == sorted(theirs.F.tolist())
