"""Distance functions g of SMOP1-8 from compressed rows. The zeros' terms are counted, not added.

The tail begins at column `start` and has `n` variables, of which the first `k` are the head.
"""

import math

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.intrinsics import add
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.smop_terms import OPTIMUM, deceptive, multimodal
from distmoea.kernels.vecmath import sinpi_squared


@inlined
def _between(rows: Ints, columns: Ints, i: int, low: int, high: int) -> slice:
    """Where row i keeps its columns from `low` to before `high`."""
    before = inside = 0
    for column in columns[rows[i] : rows[i + 1]]:
        before += column < low
        inside += column < high
    return slice(rows[i] + before, rows[i] + inside)


@inlined
def _unimodal_head(head: Floats, k: int) -> float:
    total = (k - head.size) * OPTIMUM**2
    for j in range(head.size):
        total = add(total, (head[j] - OPTIMUM) ** 2)
    return total


@inlined
def _multimodal_head(head: Floats, k: int) -> float:
    total = (k - head.size) * multimodal(-OPTIMUM)
    for j in range(head.size):
        total = add(total, multimodal(head[j] - OPTIMUM))
    return total


@kernel
def smop1(rows: Ints, columns: Ints, values: Floats, start: int, k: int, n: int) -> Floats:
    g = np.empty(rows.size - 1)
    for i in range(g.size):
        head = _between(rows, columns, i, start, start + k)
        g[i] = _unimodal_head(values[head], k)
        for value in values[head.stop : rows[i + 1]]:
            g[i] += multimodal(value)
    return g


@kernel
def smop2(rows: Ints, columns: Ints, values: Floats, start: int, k: int, n: int) -> Floats:
    g = np.empty(rows.size - 1)
    for i in range(g.size):
        head = _between(rows, columns, i, start, start + k)
        g[i] = _multimodal_head(values[head], k)
        for value in values[head.stop : rows[i + 1]]:
            g[i] += deceptive(value)
    return g


@kernel
def smop3(rows: Ints, columns: Ints, values: Floats, start: int, k: int, n: int) -> Floats:
    g = np.empty(rows.size - 1)
    for i in range(g.size):
        head, squares = _between(rows, columns, i, start, start + k), 0.0
        g[i] = _unimodal_head(values[head], k)
        for j in range(head.stop, rows[i + 1]):
            squares += values[j] ** 2
            block = (columns[j] - start - k) // 10
            if j + 1 == rows[i + 1] or (columns[j + 1] - start - k) // 10 != block:
                g[i] += 50 - squares if 50 - squares < 50 else 0.0
                squares = 0.0
    return g


@kernel
def smop4(rows: Ints, columns: Ints, values: Floats, start: int, k: int, n: int) -> Floats:
    """The `n - k` least terms. A zero's is 0, and a few are below that."""
    g = np.zeros(rows.size - 1)
    for i in range(g.size):
        terms = values[_between(rows, columns, i, start, start + n)].copy()
        for j in range(terms.size):
            terms[j] = deceptive(terms[j])
        if terms.size > min(k, n - k):
            terms.sort()
        for rank, term in enumerate(terms):
            is_kept = rank < n - k if term < 0 else rank < terms.size - k
            g[i] += term if is_kept else 0.0
    return g


@kernel
def smop5(rows: Ints, columns: Ints, values: Floats, start: int, k: int, n: int) -> Floats:
    g = np.empty(rows.size - 1)
    for i in range(g.size):
        total, tail = 0.0, values[_between(rows, columns, i, start, start + n)]
        for j in range(tail.size):
            total = add(total, (tail[j] - OPTIMUM) ** 2 * multimodal(tail[j]))
        g[i] = total + abs(k - tail.size)
    return g


@kernel
def smop6(rows: Ints, columns: Ints, values: Floats, start: int, k: int, n: int) -> Floats:
    """All non-zeros' terms, and those of the zeros that are among the `k` least.

    A zero's term grows with its place, so those are the zeros up to some `last` place.
    """
    g, step = np.empty(rows.size - 1), 1 / (n - 1)
    level, ripple = OPTIMUM**2, sinpi_squared(-6 * OPTIMUM)
    for i in range(g.size):
        tail = _between(rows, columns, i, start, start + n)
        places, terms, total, n_low = columns[tail] - start, values[tail] - OPTIMUM, 0.0, 0
        for j in range(terms.size):
            terms[j] = terms[j] ** 2 + places[j] * step * sinpi_squared(6 * terms[j])
            total, n_low = add(total, terms[j]), n_low + (terms[j] < level)
        n_zeros = min(max(k - n_low, 0), n - terms.size)
        last, passed = n_zeros - 1, 0
        while passed < places.size and places[passed] <= last:
            last, passed = last + 1, passed + 1
        # Each further non-zero whose term is less takes the place of the last zero.
        for term in np.sort(terms)[k - n_zeros :] if n_zeros else terms[:0]:
            if n_zeros and term < level + last * step * ripple:
                n_zeros, last = n_zeros - 1, last - 1
                while passed and places[passed - 1] == last:
                    last, passed = last - 1, passed - 1
        summed_places = last * (last + 1) // 2 - places[:passed].sum()
        g[i] = total + n_zeros * level + summed_places * step * ripple
    return g


@kernel
def smop7(rows: Ints, columns: Ints, values: Floats, start: int, k: int, n: int) -> Floats:
    g = np.empty(rows.size - 1)
    for i in range(g.size):
        head = _between(rows, columns, i, start, start + k)
        g[i] = _multimodal_head(values[head], k)
        places, rest = columns[head.stop : rows[i + 1]], values[head.stop : rows[i + 1]]
        for j in range(rest.size):
            after = (j + 1) % rest.size
            if (places[after] - places[j] - 1) % (n - k) == 0:
                g[i] += multimodal(rest[j] - 0.9 * rest[after])
            else:
                g[i] += multimodal(rest[j]) + multimodal(-0.9 * rest[after])
    return g


@inlined
def _link(value: float, following: float, is_in_head: bool) -> float:
    turned = following + math.pi
    return deceptive(value - (turned - 2 * np.floor(turned / 2) if is_in_head else 0.9 * following))


@kernel
def smop8(rows: Ints, columns: Ints, values: Floats, start: int, k: int, n: int) -> Floats:
    g = np.empty(rows.size - 1)
    for i in range(g.size):
        tail = _between(rows, columns, i, start, start + n)
        places, x, total, n_empty_links = columns[tail] - start, values[tail], 0.0, k
        for j, place in enumerate(places):
            if place and not (j and places[j - 1] == place - 1):
                total += _link(0.0, x[j], place <= k)
                n_empty_links -= place <= k
            if place < n - 1:
                is_followed = j + 1 < x.size and places[j + 1] == place + 1
                total += _link(x[j], x[j + 1] if is_followed else 0.0, place < k)
                n_empty_links -= place < k
        g[i] = total + n_empty_links * _link(0.0, 0.0, True)
    return g
