"""A network with one tanh layer and sigmoid outputs. Hidden units without weights cost nothing.

`inputs` has one row a feature and one column a sample: ones for the bias, the features, and zeros
up to a multiple of four rows. `targets` has one row an output. A solution lists each hidden unit's
bias and weights, then each output's.
"""

import numpy as np

from distmoea.kernels.arrays import Bools, Floats
from distmoea.kernels.intrinsics import add, multiply_add
from distmoea.kernels.jit import inlined, kernel
from distmoea.kernels.vecmath import exp


@inlined
def _activate(weights: Floats, inputs: Floats, hidden: Floats) -> None:
    hidden[:] = 0
    for f in range(weights.size):
        weight = weights[f]
        if weight != 0:
            for s in range(hidden.size):
                hidden[s] = multiply_add(weight, inputs[f, s], hidden[s])
    _tanh(hidden)


@inlined
def _tanh(values: Floats) -> None:
    for s in range(values.size):
        values[s] = 1 - 2 / (1 + exp(2 * values[s]))


@inlined
def _respond(V: Floats, hidden: Floats, outputs: Floats) -> None:
    for c in range(len(V)):
        output = outputs[c]
        output[:] = V[c, 0]
        for h in range(len(hidden)):
            weight = V[c, h + 1]
            if weight != 0:
                for s in range(output.size):
                    output[s] = multiply_add(weight, hidden[h, s], output[s])
        for s in range(output.size):
            output[s] = 1 / (1 + exp(-output[s]))


@inlined
def _error_rate(outputs: Floats, targets: Floats) -> float:
    wrong, n_samples = 0, outputs.shape[1]
    if len(outputs) == 1:
        for s in range(n_samples):
            wrong += (outputs[0, s] >= 0.5) != (targets[0, s] == 1)
        return wrong / n_samples
    largest, hit = outputs[0].copy(), targets[0].copy()
    for c in range(1, len(outputs)):
        for s in range(n_samples):
            value, target, held = outputs[c, s], targets[c, s], hit[s]
            hit[s] = target if value > largest[s] else held
            largest[s] = max(largest[s], value)
    return (n_samples - hit.sum()) / n_samples


@inlined
def _descend_four(weights: Floats, f: int, inputs: Floats, delta: Floats, hidden: Floats) -> None:
    """Step four of a unit's weights and add their new share to its input, while they are cached."""
    x0, x1, x2, x3 = inputs[f], inputs[f + 1], inputs[f + 2], inputs[f + 3]
    g0 = g1 = g2 = g3 = 0.0
    for s in range(delta.size):
        g0, g1 = add(g0, x0[s] * delta[s]), add(g1, x1[s] * delta[s])
        g2, g3 = add(g2, x2[s] * delta[s]), add(g3, x3[s] * delta[s])
    w0, w1 = weights[f] - g0 / delta.size, weights[f + 1] - g1 / delta.size
    w2, w3 = weights[f + 2] - g2 / delta.size, weights[f + 3] - g3 / delta.size
    weights[f], weights[f + 1], weights[f + 2], weights[f + 3] = w0, w1, w2, w3
    for s in range(hidden.size):
        partial = multiply_add(w1, x1[s], multiply_add(w0, x0[s], hidden[s]))
        hidden[s] = multiply_add(w3, x3[s], multiply_add(w2, x2[s], partial))


@inlined
def _descend_outputs(V: Floats, hidden: Floats, fed: Bools, deltas: Floats) -> None:
    for c in range(len(V)):
        for h in range(-1, len(hidden)):
            total = 0.0
            for s in range(deltas.shape[1] if h < 0 or fed[h] else 0):
                total = add(total, deltas[c, s] * (hidden[h, s] if h >= 0 else 1.0))
            V[c, h + 1] -= total / deltas.shape[1]


@kernel
def error_rates(X: Floats, inputs: Floats, targets: Floats, n_hidden: int, train: bool) -> Floats:
    """The share of samples that each network gets wrong.

    With `train`, each first takes a gradient step of size 1 on half its squared error, in place.
    """
    n_outputs, n_samples = targets.shape
    border = X.shape[1] - n_outputs * (n_hidden + 1)
    hidden, back = np.empty((n_hidden, n_samples)), np.empty((n_hidden, n_samples))
    outputs, padded = np.empty(targets.shape), np.zeros((n_hidden, len(inputs)))
    fed, heard, errors = (
        np.empty(n_hidden, np.bool_),
        np.empty(n_hidden, np.bool_),
        np.empty(len(X)),
    )
    for i in range(len(X)):
        U, V = X[i, :border].reshape(n_hidden, -1), X[i, border:].reshape(n_outputs, -1)
        for h in range(n_hidden):
            fed[h], heard[h] = U[h].any(), V[:, h + 1].any()
            if fed[h]:
                _activate(U[h], inputs, hidden[h])
            elif heard[h]:
                hidden[h] = 0
        _respond(V, hidden, outputs)
        if train:
            for c in range(n_outputs):
                for s in range(n_samples):
                    z = outputs[c, s]
                    outputs[c, s] = (z - targets[c, s]) * z * (1 - z)
            learners = np.flatnonzero(heard)
            for unit in learners:
                back[unit] = 0
                for c in range(n_outputs):
                    weight = V[c, unit + 1]
                    for s in range(n_samples if weight else 0):
                        back[unit, s] += weight * outputs[c, s] * (1 - hidden[unit, s] ** 2)
            _descend_outputs(V, hidden, fed, outputs)
            for unit in learners:
                hidden[unit] = 0
                for f in range(U.shape[1]):
                    padded[unit, f] = U[unit, f]
            for f in range(0, len(inputs), 4):
                for unit in learners:
                    _descend_four(padded[unit], f, inputs, back[unit], hidden[unit])
            for unit in learners:
                _tanh(hidden[unit])
                for f in range(U.shape[1]):
                    U[unit, f] = padded[unit, f]
            _respond(V, hidden, outputs)
        errors[i] = _error_rate(outputs, targets)
    return errors
