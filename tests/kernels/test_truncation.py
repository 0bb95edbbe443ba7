import math

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from distmoea.algorithms.operators.rules import by_scaled_truncation, by_spea2
from distmoea.algorithms.sparse.pm_moea import mining
from distmoea.kernels import sorting, truncation
from tests.support import naive_fronts

# Few levels give copies and equal distances; many give neither.
clouds = st.builds(
    lambda seed, count, n_obj, levels: (
        np.random.default_rng(seed).integers(levels, size=(count, n_obj)).astype(float)
    ),
    st.integers(0, 2**32),
    st.integers(2, 70),
    st.integers(2, 5),
    st.sampled_from([1, 2, 3, 6, 20, 10**6]),
)


def sorted_distances(points):
    return np.sort(np.square(points[:, None] - points).sum(axis=2))[:, 1:]


def naive_truncation(points, count):
    alive = list(range(len(points)))
    while len(alive) > count:
        lists = sorted_distances(points[alive]).tolist()
        del alive[lists.index(min(lists))]
    return alive


@settings(max_examples=300)
@given(clouds, st.integers(1, 70))
def test_truncation_matches_the_definition(points, count):
    kept = np.flatnonzero(truncation.truncate(points, count))
    assert kept.tolist() == naive_truncation(points, count)


def test_an_even_line_is_all_ties():
    points = np.column_stack([np.arange(90.0), -np.arange(90.0)])
    assert np.flatnonzero(truncation.truncate(points, 31)).tolist() == naive_truncation(points, 31)


@settings(max_examples=200)
@given(clouds, st.integers(1, 69))
def test_spea2_matches_the_definition(F, count):
    front = naive_fronts(F)
    survivors, _ = by_spea2(F, np.zeros(len(F)), front, count)
    if (front == 1).sum() >= count:
        leaders = np.flatnonzero(front == 1)
        assert survivors.tolist() == leaders[naive_truncation(F[leaders], count)].tolist()
        return
    beats = (F[:, None] <= F).all(axis=2) & (F[:, None] < F).any(axis=2)
    kth = np.sqrt(sorted_distances(F)[:, math.isqrt(len(F)) - 1])
    fitness = beats.sum(axis=1) @ beats + 1 / (kth + 2)
    np.testing.assert_allclose(np.sort(fitness[survivors]), np.sort(fitness)[:count])


def test_a_front_without_range_loses_its_earliest():
    F = np.array([[1.0, 4], [0, 0], [2, 3], [2.1, 2.9], [9, 1]])
    assert by_scaled_truncation(F, np.zeros(5), naive_fronts(F), 3)[0].tolist() == [1, 3, 4]


@given(st.integers(0, 2**32), st.integers(1, 30))
def test_pattern_truncation_matches_the_definition(seed, count):
    words = np.random.default_rng(seed).integers(256, size=(30, 1))
    bits = (words >> np.arange(8) & 1).astype(float)
    assert np.flatnonzero(mining.truncate_patterns(words, count)).tolist() == naive_truncation(
        bits, count
    )


@given(st.integers(0, 2**32), st.integers(2, 4), st.integers(1, 30), st.sampled_from([3, 1000]))
def test_thinning_by_crowding_is_one_removal_at_a_time(seed, n_obj, count, levels):
    F = np.random.default_rng(seed).integers(levels, size=(50, n_obj)).astype(float)
    left = rows = np.arange(0, 50, 2)
    while left.size > count:
        crowding = sorting.crowding_distances(F, np.ones(50, int), left)
        left = np.delete(left, crowding[left].argmin())
    assert truncation.thin_by_crowding(F, rows, count).tolist() == left.tolist()
