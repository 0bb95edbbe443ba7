import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from distmoea.kernels import sorting
from tests.support import naive_fronts

# The check values that PlatEMO's own functions give.
POINTS = np.array([(0, 1), (0.2, 0.7), (0.2, 0.7), (0.5, 0.4), (1, 0), (0.6, 0.8), (0.9, 0.9)])
seeds = st.integers(0, 2**32)


def test_platemo_check_values():
    front = sorting.front_numbers(POINTS, np.zeros(7), False)
    assert front.tolist() == [1, 1, 1, 1, 1, 2, 3]
    violation = np.array([0, 0, 0, 2.0, 1, 0, 0])
    assert sorting.front_numbers(POINTS, violation, False).tolist() == [1, 1, 1, 5, 4, 2, 3]
    crowding = sorting.crowding_distances(POINTS, front, np.arange(7))
    np.testing.assert_allclose(crowding, [np.inf, 0.5, 0.6, 1.5, np.inf, np.inf, np.inf])


@given(seeds, st.integers(0, 300))
def test_order_is_stable(seed, count):
    keys = np.random.default_rng(seed).choice([-np.inf, 0, 1, 2.5, 7, np.inf], count)
    assert sorting.stable_order(keys).tolist() == np.argsort(keys, kind="stable").tolist()


@given(seeds, st.integers(1, 120), st.integers(2, 5), st.sampled_from([2, 5, 1000]), st.booleans())
def test_fronts_match_the_definition(seed, count, n_obj, levels, constrained):
    rng = np.random.default_rng(seed)
    F = rng.integers(levels, size=(count, n_obj)).astype(float)
    violation = rng.choice([0, 0, 0.5, 2, np.inf], count) if constrained else np.zeros(count)
    expected = naive_fronts(F, violation)
    assert sorting.front_numbers(F, violation, False).tolist() == expected.tolist()
    firsts = np.unique(np.column_stack([F, violation]), axis=0, return_index=True)[1]
    distinct = np.where(np.isin(np.arange(count), firsts), expected, 0)
    assert sorting.front_numbers(F, violation, True).tolist() == distinct.tolist()


@given(seeds, st.integers(2, 4), st.integers(1, 70))
def test_survivors_match_pymoo(seed, n_obj, count):
    from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance

    F = np.random.default_rng(seed).random((60, n_obj))
    front, crowding = naive_fronts(F), np.zeros(60)
    for number in np.unique(front):
        inside = front == number
        crowding[inside] = calc_crowding_distance(F[inside]) if inside.sum() > 2 else np.inf
    expected = np.sort(np.lexsort((-crowding, front))[:count])
    assert sorting.crowding_survivors(F, front, count)[0].tolist() == expected.tolist()


def test_tournament_odds():
    winners = sorting.tournament_winners(np.array([1, 2, 2, 2]), np.array([0, 5, 5, 1.0]), 10**5, 1)
    np.testing.assert_allclose(
        np.bincount(winners) / 1e5, [7 / 16, 1 / 4, 1 / 4, 1 / 16], atol=0.006
    )


def test_three_objectives_beyond_the_rows_that_are_scanned():
    F = np.random.default_rng(0).integers(30, size=(sorting._SCANNED_ROWS + 1, 3)).astype(float)
    expected = NonDominatedSorting().do(F, return_rank=True)[1] + 1
    assert sorting.front_numbers(F, np.zeros(len(F)), False).tolist() == expected.tolist()
