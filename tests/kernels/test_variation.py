import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from distmoea.algorithms.sparse.slmo_emt import transfer
from distmoea.kernels import masks, rows, variation

WIDE = np.repeat([[-99.0], [99.0]], 1000, axis=1)
PARENTS = np.repeat([[1.0], [-1.0]], 1000, axis=1)
FIRST, SECOND = np.zeros(100, int), np.ones(100, int)


def test_sbx_spread_factor_has_its_distribution():
    children = variation.sbx_twins(PARENTS, FIRST, SECOND, WIDE, 0.5, 20.0, 5)
    beta = children[:100].ravel()  # with parents at +1 and -1 a child is its spread factor
    np.testing.assert_allclose(children[100:].ravel(), -beta, atol=1e-12)
    crossed = beta[beta != 1]
    assert crossed.size / beta.size == pytest.approx(0.5, abs=0.006)
    assert (crossed < 0).mean() == pytest.approx(0.5, abs=0.008)
    law = stats.kstest(abs(crossed), lambda b: np.where(b <= 1, b**21 / 2, 1 - b**-21 / 2))
    assert law.pvalue > 0.01


def test_single_children_are_the_first_twins_and_keep_to_the_box():
    box = WIDE / 99
    twins = variation.sbx_twins(PARENTS, FIRST, SECOND, box, 0.5, 20.0, 5)
    assert (variation.sbx_single(PARENTS, FIRST, SECOND, box, 0.5, 20.0, 5) == twins[:100]).all()
    assert abs(twins).max() == 1


def test_polynomial_mutation_matches_pymoo():
    from pymoo.operators.mutation.pm import mut_pm

    X, box = np.full((2000, 50), 0.1), np.repeat([[0.0], [1.0]], 50, axis=1)
    rng = np.random.default_rng(1)
    theirs = mut_pm(X, *box, np.full(2000, 20), np.full(2000, 0.2), False, random_state=rng)
    variation.mutate_polynomially(X, box, 0.2, 20.0, 9)
    assert (X != 0.1).mean() == pytest.approx(0.2, abs=0.005)
    assert stats.ks_2samp(X[X != 0.1], theirs[theirs != 0.1]).pvalue > 0.01


@given(st.integers(0, 2**32), st.integers(1, 300), st.sampled_from([0.0, 1.0]))
def test_a_tournament_flips_one_eligible_bit(seed, width, on_share):
    rng = np.random.default_rng(seed)
    before, allowed = rng.random((2, 20, width)) < rng.random()
    after = before.copy()
    masks.flip_by_tournament(after, allowed, rng.random(width), on_share, 2, seed)
    eligible = allowed & (before != bool(on_share))
    assert not (after != before)[~eligible].any()
    assert ((after != before).sum(axis=1) == eligible.any(axis=1)).all()


def test_tournament_odds_over_scattered_bits():
    chosen, score = [3, 64, 130, 199], np.zeros(200)
    score[chosen] = [1, 2, 2, 3]
    mask = np.zeros((40_000, 200), bool)
    masks.flip_by_tournament(mask, score[None] > 0, score, 1.0, 2, 4)
    np.testing.assert_allclose(mask.mean(axis=0)[chosen], [7 / 16, 1 / 4, 1 / 4, 1 / 16], atol=0.01)


def test_masks_have_their_counts_at_uniform_positions():
    counts = np.arange(20_000) % 11
    made = masks.masks_with_counts(counts, 10, 2)
    assert (made.sum(axis=1) == counts).all()
    np.testing.assert_allclose(made.mean(axis=0), 0.5, atol=0.015)


def test_one_point_crossover_cuts_once_inside_its_scope():
    scope = np.arange(12) % 3 > 0
    parents = np.repeat([[False], [True]], 12, axis=1)
    children = masks.cross_at_one_point(parents, FIRST, SECOND, scope, 1)
    assert not children[:, ~scope].any()
    assert (np.diff(children[:, scope].astype(int)) >= 0).all()
    assert set(children.sum(axis=1)) == set(range(8))


def test_tasks_take_turns():
    sources = transfer.choose_sources(50, np.ones(2), True, 1)
    assert (np.diff(sources) != 0).all()
    assert set(transfer.choose_sources(50, np.array([0.0, 1.0]), True, 1)) == {1}
    assert set(transfer.choose_sources(50, np.array([0.0, 1.0]), False, 1)) == {-1, 1}


def test_transfers_follow_the_equations():
    bits, donor = np.array([[1, 1, 0, 1]], bool), np.array([[1, 0, 1, 0]], bool)
    scope, row = np.array([1, 1, 1, 0], bool), np.zeros(1, int)
    for overwrite, expected in ((False, [1, 0, 0, 1]), (True, [1, 0, 1, 1])):
        mask = bits.copy()
        transfer.transfer_bits(mask, row, donor, scope, overwrite, 1)
        assert mask[0].tolist() == expected
    values, mask = np.ones((1, 2)), np.zeros((1, 2), bool)
    transfer.transfer_values(values, mask, row, np.array([[3.0]]), row + 1, np.full(2, 4.0), 1)
    assert (values.tolist(), mask.tolist()) == ([[1, 2]], [[False, True]])


def test_long_rows_are_clipped_wherever_they_are_outside():
    rng = np.random.default_rng(0)
    lower, X = -rng.random(20_000), rng.random((3, 20_000))
    X[1, [5, 8192, 19_999]] = 2, -3, 7
    expected = np.clip(X, lower, 1)
    rows.clip_rows(X, lower, np.ones(20_000))
    assert np.array_equal(X, expected)
