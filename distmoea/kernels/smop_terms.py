"""The terms that SMOP's distance functions add up, from dense rows and from sparse ones."""

import math

from distmoea.kernels.jit import inlined
from distmoea.kernels.vecmath import exp, sinpi_squared

OPTIMUM = math.pi / 3


@inlined
def multimodal(d: float) -> float:
    return 2 * d * d + sinpi_squared(2 * d)


@inlined
def deceptive(d: float) -> float:
    return 4 - d - 4 * exp(-100 * d * d)
