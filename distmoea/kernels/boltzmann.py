"""The activations and the restricted Boltzmann machine of MOEA/PSL, in single precision."""

import numpy as np

from distmoea.kernels.arrays import Array, Bools, Floats, Ints
from distmoea.kernels.intrinsics import add
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.random import subkey, uniform
from distmoea.kernels.vecmath import coarse_exp

_MOMENTUM, _RATE = np.float32(0.9), np.float32(0.1)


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


@inlined
def _hidden_odds(weights: Array, visible: Array, bias: np.float32, odds: Array) -> None:
    for k in range(odds.size):
        total = np.float32(0)
        for j in range(visible.size):
            total = add(total, weights[k, j] * visible[j])
        odds[k] = total + bias
    for k in range(odds.size):
        odds[k] = _sigmoid(odds[k])


@kernel
def train_machine(weights: Array, examples: Bools, order: Ints, key: int) -> Floats:
    """One-step contrastive divergence, an update for each row in `order`, on `weights` in place.

    `weights` has one row a hidden unit. Returns the visible and the hidden bias: as in PlatEMO,
    each is one number for all units.
    """
    n_hidden, n_visible = weights.shape
    velocity, biases, bias_velocity = np.zeros_like(weights), np.zeros(2), np.zeros(2)
    seen, dreamt, sampled = (
        np.empty(n_visible, np.float32),
        np.empty(n_visible, np.float32),
        np.empty(n_visible, np.float32),
    )
    awake, asleep = np.empty(n_hidden, np.float32), np.empty(n_hidden, np.float32)
    for step in range(order.size):
        step_key, example, surplus = subkey(key, step), examples[order[step]], np.float32(0)
        for j in range(n_visible):
            seen[j], dreamt[j] = example[j], biases[0]
        _hidden_odds(weights, seen, np.float32(biases[1]), awake)
        for k in range(n_hidden):
            if uniform(step_key, ~k) < awake[k]:
                for j in range(n_visible):
                    dreamt[j] += weights[k, j]
        for j in range(n_visible):
            dreamt[j] = _sigmoid(dreamt[j])
            sampled[j] = np.float32(uniform(step_key, j)) < dreamt[j]
            surplus = add(surplus, seen[j] - sampled[j])
        _hidden_odds(weights, sampled, np.float32(biases[1]), asleep)
        hidden_surplus = 0.0
        for k in range(n_hidden):
            gain, loss = _RATE * awake[k], _RATE * asleep[k]
            hidden_surplus += awake[k] - asleep[k]
            for j in range(n_visible):
                speed = _MOMENTUM * velocity[k, j] + gain * seen[j] - loss * dreamt[j]
                velocity[k, j] = speed
                weights[k, j] += speed
        for side, direction in enumerate((np.float64(surplus), hidden_surplus)):
            bias_velocity[side] = _MOMENTUM * bias_velocity[side] + _RATE * direction
            biases[side] += bias_velocity[side]
    return biases
