"""Derivatives of the SMOP problems: of the front's shape, and of each g by the tail `Y`."""

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.smop_terms import OPTIMUM
from distmoea.problems.suites.landscapes import CONVEX, LINEAR


def of_shape(positions: Floats, objectives: Ints, kind: int) -> Floats:
    """Objective m is a product of one factor `along` for each early position and one `across`."""
    cosine, sine = np.cos(positions * np.pi / 2), np.sin(positions * np.pi / 2)
    along, across = np.array([cosine, -sine * np.pi / 2]), np.array([sine, cosine * np.pi / 2])
    one = np.array([1.0, 0.0])[:, None, None]  # a value and its derivative
    if kind == LINEAR:
        along = np.array([positions, np.ones_like(positions)])
        across = one - along
    elif kind == CONVEX:
        along, across = one - along, one - across
    places = np.arange(positions.shape[1]) - (positions.shape[1] - objectives[:, None])
    factors, slopes = np.where(places < 0, along, np.where(places == 0, across, one))
    others = [np.delete(factors, i, axis=1).prod(axis=1) for i in range(positions.shape[1])]
    return slopes * np.column_stack(others)


def _multimodal(d: Floats) -> Floats:
    return 4 * d + 2 * np.pi * np.sin(4 * np.pi * d)


def _deceptive(d: Floats) -> Floats:
    return 800 * d * np.exp(-100 * d**2) - 1


def _ranks(terms: Floats) -> Ints:
    return terms.argsort(kind="stable").argsort()


def smop1(Y: Floats, k: int) -> Floats:
    return np.hstack([2 * (Y[:, :k] - OPTIMUM), _multimodal(Y[:, k:])])


def smop2(Y: Floats, k: int) -> Floats:
    return np.hstack([_multimodal(Y[:, :k] - OPTIMUM), _deceptive(Y[:, k:])])


def smop3(Y: Floats, k: int) -> Floats:
    return np.hstack([2 * (Y[:, :k] - OPTIMUM), -2 * Y[:, k:]])


def smop4(Y: Floats, k: int) -> Floats:
    return _deceptive(Y) * (_ranks(-Y - 4 * np.exp(-100 * Y**2)) < Y.shape[1] - k)


def smop5(Y: Floats, k: int) -> Floats:
    d = Y - OPTIMUM
    return 2 * d * (2 * Y**2 + np.sin(2 * np.pi * Y) ** 2) + d**2 * _multimodal(Y)


def smop6(Y: Floats, k: int) -> Floats:
    d, ripple = Y - OPTIMUM, np.linspace(0, 1, Y.shape[1])
    counts = (Y != 0) | (_ranks(d**2 + ripple * np.sin(6 * np.pi * d) ** 2) < k)
    return (2 * d + ripple * 6 * np.pi * np.sin(12 * np.pi * d)) * counts


def smop7(Y: Floats, k: int) -> Floats:
    links = _multimodal(Y[:, k:] - 0.9 * np.roll(Y[:, k:], -1, axis=1))
    return np.hstack([_multimodal(Y[:, :k] - OPTIMUM), links - 0.9 * np.roll(links, 1, axis=1)])


def smop8(Y: Floats, k: int) -> Floats:
    in_head, following = np.arange(Y.shape[1] - 1) < k, Y[:, 1:]
    links = _deceptive(Y[:, :-1] - np.where(in_head, (following + np.pi) % 2, 0.9 * following))
    slopes = np.zeros_like(Y)
    slopes[:, :-1] = links
    slopes[:, 1:] -= links * np.where(in_head, 1, 0.9)
    return slopes
