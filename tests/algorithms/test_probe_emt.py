import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import distmoea as dm
from distmoea.algorithms.sparse.probe_emt.archive import Archive
from distmoea.core.population import Population
from distmoea.report import published
from tests.support import naive_fronts


@pytest.mark.parametrize("name", [f"smop{i}" for i in range(1, 8)])
def test_it_reaches_the_floor_wherever_the_optimum_is(name):
    result = dm.minimize(dm.get_problem(name, n_var=400, permute=True, shift=True))
    assert result.indicators["igd"] < 1.1 * published.limit("igd", name, 2, 100)


def test_every_part_changes_the_search():
    problems = [dm.get_problem(name, n_var=64) for name in ("sparse-sr", "smop5")]
    parts = ["merge_wins", "merge_trades", "guided", "transfer", "by_direction"]
    algorithms = [
        dm.get_algorithm("probe-emt", **params)
        for params in [{}, *({part: False} for part in parts)]
    ]
    fronts = [
        b"".join(
            dm.minimize(each, one, evaluations=3000, population=10).F.tobytes() for each in problems
        )
        for one in algorithms
    ]
    assert len(set(fronts)) == 6


def batch_of(F):
    return Population(F.copy(), F, np.zeros(len(F)))


@given(st.integers(0, 2**32), st.integers(2, 4))
def test_a_roomy_archive_holds_the_nondominated_set(seed, n_obj):
    F = np.random.default_rng(seed).integers(12, size=(120, n_obj)).astype(float)
    archive = Archive(n_obj, n_obj, capacity=120, largest_batch=20)
    for part in np.split(F, 6):
        archive.offer(batch_of(part))
    held = archive.take(archive.slots())
    assert np.array_equal(held.X, held.F)
    assert sorted(held.F.tolist()) == np.unique(F[naive_fronts(F) == 1], axis=0).tolist()


@given(st.integers(0, 2**32), st.integers(2, 8))
def test_a_full_archive_keeps_its_corners(seed, n_obj):
    F = np.random.default_rng(seed).dirichlet(np.ones(n_obj), 400)
    archive = Archive(n_obj, n_obj, capacity=40, largest_batch=20)
    for part in np.split(F, 20):
        archive.offer(batch_of(part))
    chosen = archive.representatives(2 * n_obj, by_direction=True)
    assert n_obj < len(chosen) <= 2 * n_obj
    np.testing.assert_allclose(chosen.F.min(axis=0), F.min(axis=0), atol=1e-8)
