import re
from pathlib import Path

import numba
import numpy as np
import pytest
from scipy import stats

from distmoea.kernels import jit, random, vecmath

RNG = np.random.default_rng(1)


def mapped(function, values):
    @numba.njit
    def apply(x):
        out = np.empty(x.size)
        for i in range(x.size):
            out[i] = function(x[i])
        return out

    return apply(values)


@pytest.mark.parametrize(
    ("ours", "libm", "values", "rtol", "atol"),
    [
        (vecmath.exp, np.exp, RNG.uniform(-700, 700, 10**5), 1e-15, 0),
        (vecmath.log, np.log, 10 ** RNG.uniform(-300, 300, 10**5), 1e-15, 0),
        (vecmath.log, np.log, RNG.uniform(0.5, 2, 10**5), 2e-15, 0),
        (
            vecmath.sinpi_squared,
            lambda x: np.sin(np.pi * x) ** 2,
            RNG.normal(0, 9, 10**5),
            0,
            3e-14,
        ),
        (vecmath.cospi, lambda x: np.cos(np.pi * x), RNG.normal(0, 9, 10**5), 0, 3e-14),
        (vecmath.coarse_log, np.log, RNG.random(10**5, np.float32) + np.float32(1e-9), 3e-5, 0),
        (vecmath.coarse_exp, np.exp, np.linspace(-0.8, 0.8, 999, dtype=np.float32), 1e-3, 0),
    ],
)
def test_agrees_with_libm(ours, libm, values, rtol, atol):
    np.testing.assert_allclose(mapped(ours, values), libm(values), rtol=rtol, atol=atol)


def test_zero_is_exact():
    # Sparse problems rely on a zero variable adding exactly nothing.
    assert mapped(vecmath.exp, np.zeros(1))[0] == 1
    assert mapped(vecmath.sinpi_squared, np.zeros(1))[0] == 0


def test_uniform_numbers_are_uniform_and_independent():
    U = random.uniform_rows(300, np.zeros(3000), np.ones(3000), 7)
    assert stats.kstest(U.ravel(), "uniform").pvalue > 0.01
    for a, b in ((U[:, ::2], U[:, 1::2]), (U[::2], U[1::2]), (U[:, :1024], U[:, 1024:2048])):
        cells = np.histogram2d(a.ravel(), b.ravel(), 32, [[0, 1], [0, 1]])[0]
        assert stats.chisquare(cells.ravel()).pvalue > 0.001


def test_normal_numbers_are_normal():
    assert stats.kstest(random.normal_rows(300, 1000, 3).ravel(), "norm").pvalue > 0.01


def test_kernels_call_only_modules_that_the_cache_watches():
    sources = [path.read_text() for path in Path(jit.__file__).parents[1].rglob("*.py")]
    compiled = [source for source in sources if re.search("^@(kernel|inlined)", source, re.M)]
    assert len(compiled) > 20
    allowed = {f"kernels.{name}" for name in (*jit.SHARED_MODULES, "arrays", "threads")}
    for source in compiled:
        assert set(re.findall(r"^from distmoea\.([\w.]+)", source, re.M)) <= allowed, source[:80]
