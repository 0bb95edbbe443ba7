"""Elementary functions without branches or library calls, so that loops over them vectorise.

Each reduces its argument to a short interval and sums a Taylor series there.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from distmoea.kernels.intrinsics import (
    bits_float,
    bits_single,
    float_bits,
    multiply_add,
    single_bits,
)
from distmoea.kernels.jit import inlined

_LN2 = math.log(2)
# ln 2 in two parts; the first is short enough to be multiplied by an exponent exactly.
_LN2_HEAD, _LN2_TAIL = 0.6931471803691238, 1.9082149292705877e-10
# Adding this leaves the nearest integer in the low bits of a double.
_ROUNDER = 1.5 * 2.0**52
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_ROOT_HALF_SINGLE_BITS = int(np.float32(math.sqrt(0.5)).view(np.int32))

# Highest power first.
_EXP = tuple(1 / math.factorial(k) for k in range(13, -1, -1))
_LOG = tuple(2 / (2 * k + 1) for k in range(9, -1, -1))
_SINPI = tuple(
    (-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(9, -1, -1)
)
_EXP_SINGLE = tuple(np.float32(1 / math.factorial(k)) for k in range(5, -1, -1))
# log(1 + t) / t, interpolated at Chebyshev points: the series would need a division or 12 terms.
_LOG_SINGLE = tuple(
    Chebyshev.interpolate(lambda t: np.log1p(t) / t, 5, [math.sqrt(0.5) - 1, math.sqrt(2) - 1])
    .convert(kind=Polynomial)
    .coef[::-1]
    .astype(np.float32)
)


@inlined
def _polynomial(x: Any, coefficients: tuple[Any, ...]) -> Any:
    total = coefficients[0]
    for coefficient in coefficients[1:]:
        total = multiply_add(total, x, coefficient)
    return total


@inlined
def clip(x: float, low: float, high: float) -> float:
    """`x` limited to [low, high]. NaN becomes `low`."""
    x = x if x > low else low
    return x if x < high else high


@inlined
def exp(x: float) -> float:
    """e to the power x, saturating beyond about 1e-307 and 1e307."""
    x = clip(x, -708.0, 708.0)
    shifted = x * (1 / _LN2) + _ROUNDER
    doublings = shifted - _ROUNDER
    rest = x - doublings * _LN2_HEAD - doublings * _LN2_TAIL
    return float(_polynomial(rest, _EXP) * bits_float((float_bits(shifted) + 1023) << 52))


@inlined
def log(x: float) -> float:
    """The natural logarithm of a positive, normal number."""
    doublings = (float_bits(x) - _ROOT_HALF_BITS) >> 52
    mantissa = bits_float(float_bits(x) - (doublings << 52))
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    return float(np.int32(doublings) * _LN2 + ratio * _polynomial(ratio * ratio, _LOG))


@inlined
def sinpi_squared(x: float) -> float:
    """sin(pi x) squared."""
    rest = x - np.rint(x)
    sine = rest * _polynomial(rest * rest, _SINPI)
    return float(sine * sine)


@inlined
def cospi(x: float) -> float:
    """cos(pi x)."""
    return 1.0 - 2.0 * sinpi_squared(0.5 * x)


@inlined
def coarse_log(x: np.float32) -> Any:
    """The natural logarithm to five digits: enough for shaping random numbers."""
    doublings = np.int32(single_bits(x) - _ROOT_HALF_SINGLE_BITS) >> 23
    rest = bits_single(np.int32(single_bits(x) - (doublings << 23))) - np.float32(1)
    whole = np.float32(np.int32(doublings)) * np.float32(_LN2)
    return multiply_add(rest, _polynomial(rest, _LOG_SINGLE), whole)


@inlined
def coarse_exp(x: np.float32) -> Any:
    """e to the power x: six digits for |x| < 0.25, three up to 0.8, and of no use beyond."""
    return _polynomial(x, _EXP_SINGLE)
