"""The inner loops of MOEA/PSL's two networks, in single precision."""

import numpy as np

from distmoea.kernels.arrays import Array, Bools, Floats, Ints
from distmoea.kernels.intrinsics import add, multiply_add
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.random import subkey, uniform
from distmoea.kernels.vecmath import coarse_exp

_MOMENTUM, _RATE = np.float32(0.9), np.float32(0.1)
# Rows are padded to whole turns of a vector loop: a remainder would cost more than the rest.
_TURN = 64


@inlined
def _sigmoid(x: np.float32) -> np.float32:
    """Saturates at 20, so that no product of two falls among the slow subnormal numbers."""
    power = coarse_exp(min(max(x, np.float32(-20)), np.float32(20)) * np.float32(-1 / 64))
    for _ in range(6):
        power *= power
    return np.float32(1) / (np.float32(1) + power)


@kernel
def squash(values: Array) -> Array:
    """The logistic function, in place."""
    flat = values.reshape(-1)
    for j in range(flat.size):
        flat[j] = _sigmoid(flat[j])
    return values


@kernel
def output_errors(activations: Array, targets: Array) -> Array:
    """In place, the slopes of half the squared error of sigmoid outputs with these activations."""
    for i in range(len(targets)):
        for j in range(targets.shape[1]):
            output = _sigmoid(activations[i, j])
            activations[i, j] = (output - targets[i, j]) * output * (np.float32(1) - output)
    return activations


@kernel
def descend(weights: Array, velocity: Array, gradient: Array, momentum: float, rate: float) -> None:
    """A step of gradient descent, in place."""
    for i in range(len(weights)):
        for j in range(weights.shape[1]):
            velocity[i, j] = (
                np.float32(momentum) * velocity[i, j] + np.float32(rate) * gradient[i, j]
            )
            weights[i, j] -= velocity[i, j]


@kernel
def unit_columns(values: Floats, low: Floats, span: Floats) -> Array:
    """Each column scaled to [0, 1], and a last column of ones for a bias to multiply."""
    scaled, factors = np.ones((len(values), low.size + 1), np.float32), 1 / (span + 1e-300)
    for i in range(len(values)):
        for j in range(low.size):
            scaled[i, j] = (values[i, j] - low[j]) * factors[j]
    return scaled


@inlined
def _aligned_zeros(count: int, width: int) -> Array:
    """Rows that begin on cache lines."""
    room = np.zeros(count * width + 16, np.float32)
    start = -np.int64(room.ctypes.data) % 64 // 4
    return room[start : start + count * width].reshape(count, width)


@inlined
def _project(weights: Array, visible: Array, sums: Array) -> None:
    for k in range(len(weights)):
        total = np.float32(0)
        for j in range(visible.size):
            total = add(total, weights[k, j] * visible[j])
        sums[k] = total


@inlined
def _odds(sums: Array, bias: float, odds: Array) -> None:
    for k in range(odds.size):
        odds[k] = _sigmoid(sums[k] + np.float32(bias))


@kernel
def train_machine(weights: Array, examples: Bools, order: Ints, key: int) -> Floats:
    """One-step contrastive divergence, an update for each row in `order`, on `weights` in place.

    `weights` has one row a hidden unit. Returns the visible and the hidden bias: as in PlatEMO,
    each is one number for all units.
    """
    n_hidden, n_visible = weights.shape
    width, depth = -(-n_visible // _TURN) * _TURN, -(-n_hidden // 16) * 16
    padded, velocity = _aligned_zeros(n_hidden, width), _aligned_zeros(n_hidden, width)
    shown, rows, units = (
        _aligned_zeros(len(examples), width),
        _aligned_zeros(3, width),
        _aligned_zeros(3, depth),
    )
    dreamt, sampled, real, sums, awake, asleep = (
        rows[0],
        rows[1],
        rows[2],
        units[0],
        units[1],
        units[2],
    )
    for j in range(n_visible):
        real[j] = 1
        for k in range(n_hidden):
            padded[k, j] = weights[k, j]
        for i in range(len(examples)):
            shown[i, j] = examples[i, j]
    biases, bias_velocity, firing = np.zeros(2), np.zeros(2), np.empty(n_hidden, np.int64)
    _project(padded, shown[order[0]], sums)
    for step in range(order.size):
        step_key, surplus, n_firing = subkey(key, step), np.float32(0), 0
        seen, upcoming = shown[order[step]], shown[order[(step + 1) % order.size]]
        _odds(sums, biases[1], awake)
        for k in range(n_hidden):
            firing[n_firing] = k
            n_firing += uniform(step_key, ~k) < awake[k]
        dreamt[:] = biases[0]
        for k in firing[:n_firing]:
            for j in range(width):
                dreamt[j] += padded[k, j]
        for j in range(width):
            dreamt[j] = _sigmoid(dreamt[j]) * real[j]
            sampled[j] = np.float32(uniform(step_key, j)) < dreamt[j]
            surplus = add(surplus, seen[j] - sampled[j])
        _project(padded, sampled, sums)
        _odds(sums, biases[1], asleep)
        hidden_surplus = 0.0
        for k in range(n_hidden):
            gain, loss, total = _RATE * awake[k], -_RATE * asleep[k], np.float32(0)
            hidden_surplus += awake[k] - asleep[k]
            # The next example is projected in the same pass over the weights.
            for j in range(width):
                push = multiply_add(gain, seen[j], loss * dreamt[j])
                speed = multiply_add(_MOMENTUM, velocity[k, j], push)
                weight, following = padded[k, j] + speed, upcoming[j]
                velocity[k, j], padded[k, j] = speed, weight
                total = add(total, weight * following)
            sums[k] = total
        for side, direction in enumerate((np.float64(surplus), hidden_surplus)):
            bias_velocity[side] = _MOMENTUM * bias_velocity[side] + _RATE * direction
            biases[side] += bias_velocity[side]
    for k in range(n_hidden):
        for j in range(n_visible):
            weights[k, j] = padded[k, j]
    return biases
