import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import distmoea as dm
from tests.support import GOLDEN

CASES = json.loads((GOLDEN / "indicators.json").read_text())
CASES = [case for case in CASES if case["igd"] is None or case["problem"] in dm.problem_names()]


@pytest.mark.filterwarnings("ignore:hv was given one point")
@pytest.mark.parametrize("case", CASES, ids=lambda c: f"{c['problem']}-{c['n_obj']}-{c['case']}")
def test_indicators_match_platemo(case):
    if case["igd"] is None:
        front = np.ones((1, 2))
    else:
        front = dm.get_problem(case["problem"], n_obj=case["n_obj"]).reference_front()
        assert len(front) == case["front_size"]
        np.testing.assert_allclose(front.mean(axis=0), case["front_mean"], rtol=1e-9)
    for name in ("igd", "igd_plus", "gd", "hv", "spacing"):
        if case[name] is not None:
            arguments = (case["F"],) if name == "spacing" else (case["F"], front)
            assert getattr(dm.indicators, name)(*arguments) == pytest.approx(
                case[name], 1e-9, 1e-12
            )


@pytest.mark.parametrize(("n_obj", "tolerance"), [(5, 1e-12), (7, 0.02)])
def test_hypervolume_of_many_objectives_matches_pymoo(n_obj, tolerance):
    from pymoo.indicators.hv import HV

    F = np.random.default_rng(0).dirichlet(np.ones(n_obj), 25)
    expected = HV(ref_point=np.full(n_obj, 1.1))(F) / 1.1**n_obj
    with pytest.warns(dm.RunWarning, match="one point as the front.*reference_point="):
        assert dm.indicators.hv(F, np.ones(n_obj)) == pytest.approx(expected, tolerance)
    plain = dm.indicators.hv(F, reference_point=np.full(n_obj, 1.1))
    assert plain == pytest.approx(expected * 1.1**n_obj, tolerance)


@given(st.integers(0, 2**32), st.sampled_from([-100, -1, -0.5, 0, 3]))
def test_a_worse_set_never_has_the_higher_hv(seed, offset):
    rng = np.random.default_rng(seed)
    front, F = (rng.dirichlet(np.ones(3), count) + offset for count in (50, 5))
    worse = F + rng.uniform(0, 0.2, F.shape)
    assert dm.indicators.hv(worse, front) <= dm.indicators.hv(F, front)


def test_undefined_values_are_nan():
    assert math.isnan(dm.indicators.spacing([[0, 1]]))
    assert math.isnan(dm.indicators.igd(np.empty((0, 2)), [[0, 1]]))


def test_nonzero_ratio():
    assert dm.indicators.nonzero_ratio([[0, 1e-300], [0, 0]]) == 0.25


def test_mismatched_or_broken_points_are_refused():
    with pytest.raises(dm.InputError, match="one objective a column"):
        dm.indicators.igd([[0, 1]], [[0, 1, 2]])
    with pytest.raises(dm.InputError, match="NaN"):
        dm.indicators.hv([[0, np.nan]], [[1, 1]])


@given(st.integers(0, 2**32), st.integers(2, 5), st.integers(1, 700), st.sampled_from([0, 0.01, 5]))
def test_skipping_far_tiles_changes_nothing(seed, n_obj, front_size, offset):
    rng = np.random.default_rng(seed)
    front = rng.dirichlet(np.ones(n_obj), front_size).round(2)
    F = rng.dirichlet(np.ones(n_obj), 40) + offset * rng.uniform(-1, 1, n_obj)
    gaps = F[:, None] - front
    plain, worse = (np.linalg.norm(part, axis=2) for part in (gaps, np.maximum(gaps, 0)))
    assert dm.indicators.igd(F, front) == pytest.approx(plain.min(axis=0).mean(), 1e-12)
    assert dm.indicators.igd_plus(F, front) == pytest.approx(worse.min(axis=0).mean(), 1e-12)
    assert dm.indicators.gd(F, front) == pytest.approx(
        np.linalg.norm(plain.min(axis=1)) / 40, 1e-12
    )
