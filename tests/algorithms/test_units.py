"""How every method takes other units, another zero and huge penalties, and who is warned."""

import re
import sys
from pathlib import Path

import numpy as np
import pytest

import distmoea as dm
from distmoea.cli.catalogue import describe
from distmoea.core import units
from distmoea.core.algorithm import Algorithm
from distmoea.core.problem import Problem
from distmoea.core.run import Run, Settings
from distmoea.core.site import Site

pytestmark = pytest.mark.filterwarnings("ignore::distmoea.RunWarning", "error::RuntimeWarning")

# These normalise, but pick the points to normalise by from the raw objectives. Other ratios give
# other solutions of the same quality.
ONLY_BITS_DIFFER = [dm.get_algorithm("nsga3"), dm.get_algorithm("lsmoea-awe", reading="paper")]
METHODS = [dm.get_algorithm(name) for name in dm.algorithm_names()]
VARIANTS = [
    ONLY_BITS_DIFFER[1],
    dm.get_algorithm("hgemofa", s1=False),
    dm.get_algorithm("mofa", s1=True),
    dm.Islands("nsga2", count=2),
    dm.Islands("moead", count=2),
]


def curve(X):
    g = 1 + 9 * X[:, 1:].mean(axis=1)
    return np.c_[X[:, 0], g * (1 - np.sqrt(X[:, 0] / g))]


def sphere(X):
    a, b = X[:, :2].T * np.pi / 2
    radius = 1 + 3 * np.square(X[:, 2:] - 0.3).sum(axis=1, keepdims=True)
    return radius * np.c_[np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)]


def bowl(X, n_obj=3):
    return np.square(X[:, None] - np.eye(n_obj, X.shape[1])).sum(axis=2)


def ridges(X):
    """Linked variables that trade objectives, as the methods that group variables need."""
    return np.c_[X[:, 0], 1 - X[:, 0]] + X[:, 1:2] * (X[:, 2:4] - 0.1) + X[:, 2:4] ** 2 / 8 + 0.1


def lopsided(X):
    """NSGA-II/SDR stops normalising on such ranges."""
    return curve(X) * [1, 64]


def slopes(function, X):
    return np.stack([function(X + 1e-6 * e) - function(X) for e in np.eye(X.shape[1])], 2) * 1e6


class Converted(Problem):
    """A function rounded so that whole offsets and powers of two convert it without error."""

    def __init__(self, function, n_var, last=1.0, size=1.0, offset=0.0):
        super().__init__([0] * n_var, [1] * n_var, function(np.zeros((1, n_var))).shape[1])
        self.function, self.offset = function, offset
        self.scale = size * np.append(np.ones(self.n_obj - 1), last)

    def objectives(self, X):
        return (np.round(self.function(X) * 2**34) / 2**34 + self.offset) * self.scale

    def gradients(self, X, objectives):
        return (slopes(self.function, X) * self.scale[:, None])[np.arange(len(X)), objectives]

    def loss_gradients(self, X, batch_size, rng):
        return X


def solutions(problem, algorithm, evaluations):
    """Without indicators, for speed, and with whole generations, so without placeholders."""
    settings = Settings(evaluations=evaluations, population=20, overshoot=True)
    run = Run(Site(problem), algorithm, settings, measure=lambda *_: {})
    run.advance()
    return run.result()


WITNESSES = [(bowl, 8), (ridges, 4), (lopsided, 8)]
CHANGES = {
    "ratio": ({"last": 2.0**10}, {"last": 2.0**-10}),
    "size": ({"size": 2.0**-30}, {"size": 2.0**30}),
    "zero": ({"offset": -128}, {"offset": 128}),
}
SLOW_STARTERS = {
    "agsea": 2500,
    "lmea": 2500,
    "lsmof": 2000,
    "wof-smpso": 2000,
    "wof-mmopso-rdg": 2000,
}


@pytest.mark.parametrize("algorithm", METHODS + VARIANTS, ids=repr)
def test_a_method_depends_on_what_it_declares_and_nothing_else(algorithm):
    budget = SLOW_STARTERS.get(algorithm.name, 800)
    originals = [solutions(Converted(*witness), algorithm, budget).X for witness in WITNESSES]

    def reacts_to(aspects):
        for direction in (0, 1):
            change = {k: v for aspect in aspects for k, v in CHANGES[aspect][direction].items()}
            for witness, X in zip(WITNESSES, originals, strict=True):
                converted = solutions(Converted(*witness, **change), algorithm, budget)
                if not np.array_equal(converted.X, X):
                    return True
        return False

    expected = {aspect.removeprefix("vast ") for aspect in algorithm.depends_on}
    assert {aspect for aspect in expected if reacts_to([aspect])} == expected
    assert not reacts_to(CHANGES.keys() - expected)


def minimized(algorithm, function=curve, scale=1, offset=0, seed=1):
    n_obj = function(np.zeros((1, 8))).shape[1]
    problem = dm.FunctionProblem(lambda X: function(X) * scale + offset, [0] * 8, [1] * 8, n_obj)
    return dm.minimize(problem, algorithm, evaluations=3000, population=40, seed=seed)


def error(result):
    """IGD in the original units."""
    x = np.linspace(0, 1, 200)
    return dm.indicators.igd(curve(result.X), np.c_[x, 1 - x**0.5])


def advice(result):
    return " ".join(message for message in result.warnings if "unaffected" in message)


@pytest.mark.parametrize("algorithm", ONLY_BITS_DIFFER, ids=repr)
def test_normalising_methods_keep_their_quality_up_to_vast_ratios(algorithm):
    def median_error(scale):
        return np.median([error(minimized(algorithm, scale=scale, seed=s)) for s in range(5)])

    limit = 1.5 * median_error(1)
    assert all(median_error(scale) < limit for scale in ([1, 1e3], [1e4, 1]))
    assert advice(minimized(algorithm, scale=[1, 1e3])) == ""
    assert median_error([1e9, 1]) > limit
    assert "rescale" in advice(minimized(algorithm, scale=[1e9, 1]))


COLLAPSING = ["lsmoea-awe", "moead", "dmopso", "nsga2-sdr", "telso"]


@pytest.mark.parametrize("name", COLLAPSING)
def test_a_collapse_from_uneven_ranges_is_reported(name):
    even = minimized(name)
    assert advice(even) == advice(minimized(name, sphere)) == ""
    for scale in ([1, 1000], [1000, 1], [1e-6, 1]):
        uneven = minimized(name, scale=scale)
        assert error(uneven) > 3 * error(even)
        assert "rescale" in advice(uneven)
    assert "objective 2 had a range of" in advice(minimized(name, sphere, scale=[1, 100, 1]))


@pytest.mark.parametrize("offset", [-100, -0.5, 5, 100, [0, 20]])
def test_a_collapse_from_another_zero_is_reported(offset):
    result = minimized("lsmoea-awe", offset=offset)
    assert error(result) > 3 * error(minimized("lsmoea-awe"))
    assert "shift each so that its best value is near 0" in advice(result)
    assert advice(minimized("moead", offset=offset)) == ""


def test_the_warnings_say_what_was_seen_and_what_to_do():
    front, moead = np.array([[0, 1], [0.5, 0.5], [1, 0]]), dm.get_algorithm("moead")
    assert units.warnings(moead, [front[:0], front * [1, 500], front[:1], front[:1]]) == [
        "moead depends on the objectives' scales relative to each other and may have missed much "
        "of the front: objective 2 had a range of 500 and objective 1 of 1; rescale them to "
        "similar ranges, or use an unaffected method (nsga2, sparseea, slmo-emt)"
    ]
    (shift,) = units.warnings(dm.get_algorithm("lsmof"), [front - [0, 7]] * 2)
    assert "front: objective 2 lay between -7 and -6; shift" in shift
    (tiny,) = units.warnings(dm.get_algorithm("nsga2-sdr"), [front * 1e-8] * 2)
    assert "no objective had a range above 1e-08" in tiny
    assert "single point" in units.warnings(moead, [front[:1]] * 2)[0]
    assert units.warnings(moead, []) == units.warnings(moead, [front[:0]] * 2) == []


def test_unaffected_methods_and_users_own_get_no_warning():
    class Own(Algorithm):
        pass

    assert units.warnings(Own(), [np.array([[-5, 1e6], [-4, 0]])] * 2) == []
    for name in units.UNAFFECTED:
        algorithm = dm.get_algorithm(name)
        assert not algorithm.depends_on
        assert algorithm.handles_constraints
        assert algorithm.variable_kinds == Algorithm.variable_kinds
        assert advice(minimized(name, scale=[1, 1000], offset=-100)) == ""


def test_islands_warn_as_their_method_does():
    assert "rescale" in advice(minimized(dm.Islands("dmopso", count=2), scale=[1, 1000]))


@pytest.mark.parametrize("name", ["moea-olsf", "dmopso", "cmopso"])
def test_a_few_penalised_solutions_are_not_taken_for_other_units(name):
    def penalised(X):
        return curve(X) + np.c_[0 * X[:, 0], 1e6 * (X[:, 0] < 0.05)]

    assert "e+0" not in advice(minimized(name, penalised))


def test_a_front_that_was_wide_only_while_far_off_is_no_cause_for_a_warning():
    front = np.array([[0, 1], [0.5, 0.5], [1, 0]])
    far_off, wide = front * [1, 100] + [0, 80], front * [1, 100]
    assert units.warnings(dm.get_algorithm("moead"), [far_off, front, front]) == []
    assert units.warnings(dm.get_algorithm("moead"), [wide, front, front]) != []


PENALTIES = [sys.float_info.max, 1e300, 1e200, 1e100, float(np.finfo("f4").max), 1e30, -1e300]


class Failing(dm.FunctionProblem):
    """Fails in part of its box: in all objectives, in one, or in the constraint, by turns."""

    def __init__(self, penalties, n_obj, constrained):
        def function(X):
            F, G = bowl(X, n_obj), np.zeros(len(X))
            failed, turn = X[:, 1] > 0.6, (X.sum(axis=1) * 1e6).astype(int)
            penalty, place = np.take(penalties, turn, mode="wrap"), turn % (2 + constrained)
            everywhere, in_one, in_constraint = (failed & (place == k) for k in range(3))
            F[everywhere], F[in_one, -1] = penalty[everywhere, None], penalty[in_one]
            G[in_constraint] = abs(penalty[in_constraint])
            return (F, G) if constrained else F

        super().__init__(
            function,
            [0] * 6,
            [1] * 6,
            n_obj,
            n_constraints=int(constrained),
            front=bowl(np.eye(n_obj, 6), n_obj),
            jacobian=lambda X: 2 * (X[:, None] - np.eye(n_obj, 6)),
        )

    def loss_gradients(self, X, batch_size, rng):
        return X


@pytest.mark.parametrize("algorithm", [*METHODS, VARIANTS[-2]], ids=repr)
def test_a_huge_penalty_is_survived_as_infinity_is(algorithm):
    budget = SLOW_STARTERS.get(algorithm.name, 600)
    for n_obj in (2, 3, 5):
        huge, infinite = (
            solutions(Failing(penalties, n_obj, algorithm.handles_constraints), algorithm, budget)
            for penalties in (PENALTIES, [np.inf])
        )
        assert np.array_equal(huge.X, infinite.X)
        assert len(huge.X) > 0
        assert np.array_equal(huge.F, bowl(huge.X, n_obj))
        assert "NaN or infinite" in " ".join(huge.warnings)


@pytest.mark.parametrize("penalty", PENALTIES)
def test_indicators_are_those_of_the_good_solutions(penalty):
    huge, infinite = (
        dm.minimize(Failing([value], 2, False), "lsmoea-awe", evaluations=1500, population=20)
        for value in (penalty, np.inf)
    )
    assert np.isfinite([huge.indicators["igd"], huge.indicators["hv"]]).all()
    assert huge.indicators["igd"] == infinite.indicators["igd"]


def test_a_value_just_below_a_penalty_is_a_value():
    assert minimized("nsga2", offset=[0, 9e29]).F[:, 1].tolist()[:1] == [9e29]


def test_the_catalogue_shows_the_dependence(capsys):
    describe("lsmof")
    describe("nsga2")
    lines = re.findall("^Units: (.*)", capsys.readouterr().out, re.M)
    assert lines == [
        "depends on where the objectives' zero lies",
        "the objectives may have any scale and zero",
    ]


@pytest.mark.parametrize("aspect", [*CHANGES, "vast ratio"])
def test_the_manual_lists_who_depends_on_what(aspect):
    page = (Path(__file__).parents[2] / "docs" / "baselines.md").read_text(encoding="utf-8")
    (row,) = re.findall(rf"^\| {aspect}\b.*", page, re.M)
    declared = [method.name for method in METHODS if aspect in method.depends_on]
    assert sorted(re.findall("`(.+?)`", row)) == sorted(declared)
