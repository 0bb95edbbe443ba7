"""probe-emt's moves: probes of single variables, their merging, and the children of an archive.

`rest` holds each variable's value when it is off: 0, or the bound nearest to that.
"""

import math

import numpy as np

from distmoea.kernels.arrays import Bools, Floats, Ints
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.random import below, normal, subkey, uniform
from distmoea.kernels.variation import draw_pulls, pull_buffer
from distmoea.kernels.vecmath import clip

SWITCH_ON, SWITCH_OFF, JUMP, STEP = range(4)
LOSS, NEUTRAL, TRADE, WIN = range(4)

_GOLDEN = (math.sqrt(5) - 1) / 2
FIRST_STEP, _STEP_AFTER_JUMP, _LEAST_STEP = 0.1, 0.02, 1e-7
_INDEX = 20.0  # of crossover


@kernel
def choose_variables(x: Floats, rest: Floats, weight: Floats, count: int, key: int) -> Ints:
    """By systematic sampling. Those that are on get half the probes, at most two each."""
    totals, n_on = np.zeros(2), 0
    for j in range(x.size):
        totals[int(x[j] != rest[j])] += weight[j]
        n_on += x[j] != rest[j]
    for_on = min(count // 2, 2 * n_on) if totals[0] > 0 else count
    rates = np.array([count - for_on, for_on]) / np.maximum(totals, 1e-300)
    chosen, due, filled = np.zeros(count, np.int64), np.array([uniform(key, 0), uniform(key, 1)]), 0
    for j in range(x.size):
        side = int(x[j] != rest[j])
        due[side] += weight[j] * rates[side]
        while due[side] >= 1 and filled < count:
            chosen[filled], filled, due[side] = j, filled + 1, due[side] - 1
    return chosen


@kernel
def plan_probes(
    variables: Ints,
    now: Floats,
    rest: Floats,
    box: Floats,
    whole: Bools,
    step: Floats,
    phase: Floats,
    key: int,
) -> tuple[Floats, Ints]:
    """A new value for each variable, and the kind of move. Advances `phase`, the place of each
    variable in a golden-ratio sequence that covers its range evenly."""
    values, moves = np.empty(variables.size), np.empty(variables.size, np.int64)
    for i, j in enumerate(variables):
        x, low, high, u = now[i], box[0, j], box[1, j], uniform(key, i)
        move = SWITCH_ON if x == rest[j] else SWITCH_OFF if u < 0.1 else JUMP if u < 0.55 else STEP
        if move == SWITCH_OFF:
            value = rest[j]
        elif move == STEP:
            value = x + (high - low) * step[j] * normal(subkey(key, 0), i)
        elif move == JUMP and u < 0.3:  # a leap of any size up to a third of the range
            value = x + (high - low) * normal(subkey(key, 0), i) * 0.3 * 0.03 ** uniform(key, ~i)
        else:
            phase[j] = (phase[j] + _GOLDEN) % 1
            value = low + (high - low) * (1.04 * phase[j] - 0.02)  # now and then a bound itself
        value = clip(math.floor(value + 0.5) if whole[j] else value, low, high)
        if value == x and whole[j]:
            value += 1 if value == low or (value < high and uniform(key, ~i) < 0.5) else -1
        values[i], moves[i] = clip(value, low, high), move
    return values, moves


@kernel
def probed_rows(x: Floats, variables: Ints, values: Floats) -> Floats:
    X = np.empty((variables.size, x.size))
    for i in range(len(X)):
        for j in range(x.size):
            X[i, j] = x[j]
        X[i, variables[i]] = values[i]
    return X


@kernel
def merged_rows(x: Floats, variables: Ints, values: Floats, counts: Ints) -> Floats:
    """`x` with the first `counts[i]` changes made. Of two to one variable, the earlier holds."""
    X = np.empty((counts.size, x.size))
    for i in range(len(X)):
        for j in range(x.size):
            X[i, j] = x[j]
        for k in range(min(counts[i], variables.size) - 1, -1, -1):
            X[i, variables[k]] = values[k]
    return X


@kernel
def compare(
    F: Floats, violation: Floats, base: Floats, base_violation: float, scale: Floats, margin: Floats
) -> tuple[Ints, Floats, Floats]:
    """Each row's outcome against the base, its scaled gain in each objective, and their sum.

    A difference within `margin` decides nothing.
    """
    outcomes, gains, totals = np.empty(len(F), np.int64), np.zeros(F.shape), np.zeros(len(F))
    for i in range(len(F)):
        better, worse = violation[i] < base_violation, violation[i] > base_violation
        if better:
            totals[i] = -violation[i]
        elif not worse:
            for m in range(base.size):
                gains[i, m] = (base[m] - F[i, m]) / scale[m]
                better |= base[m] - F[i, m] > margin[m]
                worse |= F[i, m] - base[m] > margin[m]
                totals[i] += gains[i, m]
        outcomes[i] = (TRADE if worse else WIN) if better else (LOSS if worse else NEUTRAL)
    return outcomes, gains, totals


@kernel
def learn(
    variables: Ints,
    values: Floats,
    moves: Ints,
    outcomes: Ints,
    entered: Bools,
    gains: Floats,
    counts: Floats,
    step: Floats,
    promise: Floats,
    promising_value: Floats,
) -> None:
    """Update each variable's `counts` (probed, useful, decided, traded), step size and promise."""
    for i, j in enumerate(variables):
        outcome = outcomes[i]
        counts[0, j] += 1
        counts[1, j] += outcome == WIN or entered[i]
        counts[2, j] += outcome != NEUTRAL
        counts[3, j] += outcome == TRADE
        if moves[i] == STEP:
            step[j] = min(step[j] * (0.75 if outcome == LOSS else 1.5), 0.5)
            step[j] = step[j] if step[j] > _LEAST_STEP else _STEP_AFTER_JUMP
        elif outcome == WIN:
            step[j] = _STEP_AFTER_JUMP
        for m in range(gains.shape[1] if moves[i] == SWITCH_ON else 0):
            promise[m, j] *= 0.9  # the base moves on, and old gains go stale
            if gains[i, m] > promise[m, j]:
                promise[m, j], promising_value[m, j] = gains[i, m], values[i]


@inlined
def _crossed(own: float, other: float, rest: float, pull: float, borrows: bool) -> float:
    """SBX where both parents have the variable on; otherwise one of the two values."""
    mixed = own + pull * (other - own)
    return mixed if (own != rest) & (other != rest) else (other if borrows else own)


@kernel
def breed(
    X: Floats,
    parents: Ints,
    base: Floats,
    traders: Ints,
    transfer_share: float,
    rest: Floats,
    span: Floats,
    key: int,
) -> Floats:
    """A child of each pair `parents[:, i]`. In a transfer, only the `traders` come from them."""
    children, pulls = np.empty((parents.shape[1], base.size)), pull_buffer(base.size)
    for i in range(len(children)):
        own, other, child, row_key = X[parents[0, i]], X[parents[1, i]], children[i], subkey(key, i)
        borrowed, transfers = uniform(key, i) ** 4, uniform(key, ~i) < transfer_share
        if transfers:
            draw_pulls(pulls[: traders.size], 0.5, _INDEX, subkey(row_key, 0))
            for j in range(base.size):
                child[j] = base[j]
            for k, j in enumerate(traders):
                child[j] = _crossed(
                    own[j], other[j], rest[j], pulls[k], uniform(row_key, j) < borrowed
                )
        else:
            draw_pulls(pulls, 0.5, _INDEX, subkey(row_key, 0))
            for j in range(base.size):
                child[j] = _crossed(
                    own[j], other[j], rest[j], pulls[j], uniform(row_key, j) < borrowed
                )
        if traders.size and (transfers or uniform(row_key, -1) < 0.5):
            j = traders[below(row_key, -2, traders.size)]
            child[j] += (span[j]) * normal(subkey(row_key, 1), 0) * 0.003 ** uniform(row_key, -3)
    return children


@kernel
def switch_some(X: Floats, rest: Floats, variables: Ints, values: Floats, key: int) -> None:
    """In place: with even odds a row loses a variable, and with even odds it gets its given one."""
    for i in range(len(X)):
        if uniform(key, i) < 0.5:
            n_on = 0
            for j in range(rest.size):
                n_on += X[i, j] != rest[j]
            left, j = below(subkey(key, 0), i, n_on) + (n_on > 0), -1
            while left:
                j += 1
                left -= X[i, j] != rest[j]
            X[i, j] = rest[j]
        if uniform(key, ~i) < 0.5:
            X[i, variables[i]] = values[i]


@kernel
def neighbourhoods(Y: Floats, count: int, key: int) -> Ints:
    """In each column a point and two near it. Points beside gaps are chosen more often."""
    chosen, target = np.empty((3, count), np.int64), np.empty(Y.shape[1])
    for i in range(count):
        for role in range(3):
            draw_key, least = subkey(subkey(key, i), role), np.inf
            total = 0.0
            for m in range(target.size if role == 0 else 0):
                target[m] = -math.log(uniform(draw_key, ~m))
            for draw in range(24 if role == 0 else int(40 ** uniform(key, i)) + 1):
                row, total = below(draw_key, draw, len(Y)), 0.0
                for m in range(target.size):
                    if role == 0:
                        total = max(total, Y[row, m] / target[m])
                    else:
                        total += (Y[row, m] - Y[chosen[0, i], m]) ** 2
                total += 1e300 * (role > 0 and row == chosen[role - 1, i])
                if total < least or draw == 0:
                    chosen[role, i], least = row, total
    return chosen


@kernel
def blended(X: Floats, rows: Ints, factors: Floats, rest: Floats) -> Floats:
    """`a + factor * (b - c)` for the rows a, b and c in each column of `rows`.

    Only where all three are on: elsewhere it would leave values that shrink but never reach zero.
    """
    children = np.empty((factors.size, X.shape[1]))
    for i in range(factors.size):
        a, b, c, factor = X[rows[0, i]], X[rows[1, i]], X[rows[2, i]], factors[i]
        for j in range(a.size):
            are_on = (a[j] != rest[j]) & (b[j] != rest[j]) & (c[j] != rest[j])
            children[i, j] = a[j] + (factor * (b[j] - c[j]) if are_on else 0.0)
    return children
