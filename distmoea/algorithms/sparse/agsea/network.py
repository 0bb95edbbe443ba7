"""AGSEA's small network, which estimates the gain of an action."""

import itertools

import numpy as np

from distmoea.core.stream import Stream
from distmoea.kernels.arrays import Floats

_UNITS = 10
_IS_TANH = (True, False, True, False)
_GOAL, _STEPS, _PATIENCE, _MOST_DAMPING = 1e-3, 100, 6, 1e10


class Network:
    """The examples that it is made with only set its scaling; it starts untrained."""

    def __init__(self, inputs: Floats, targets: Floats, rng: Stream) -> None:
        self._used = np.ptp(inputs, axis=0) > 0
        self._low, self._range = inputs.min(axis=0)[self._used], np.ptp(inputs, axis=0)[self._used]
        self._middle, self._half_range = (targets.max() + targets.min()) / 2, np.ptp(targets) / 2
        sizes = (self._low.size, _UNITS, _UNITS, _UNITS, 1)
        # A row a unit, with its bias last.
        self._shapes = [(units, fed + 1) for fed, units in itertools.pairwise(sizes)]
        self._weights = np.concatenate(
            [
                _first_weights(*layer, rng).ravel()
                for layer in zip(self._shapes, _IS_TANH, strict=True)
            ]
        )

    def __call__(self, inputs: Floats) -> Floats:
        return self._forward(self._weights, inputs)[0]

    def train(self, inputs: Floats, targets: Floats, rng: Stream) -> None:
        """Levenberg and Marquardt's method on six of ten examples, stopped early by two others."""
        training, validation, _ = np.split(rng.permutation(len(inputs)), [6, 8])

        def errors(weights: Floats, rows: np.ndarray) -> Floats:
            return self._forward(weights, inputs[rows])[0] - targets[rows]

        def loss(weights: Floats, rows: np.ndarray) -> float:
            return float(np.square(errors(weights, rows)).mean())

        weights, damping, best, n_worse = self._weights, 1e-3, loss(self._weights, validation), 0
        for _ in range(_STEPS):
            if (before := loss(weights, training)) <= _GOAL or n_worse >= _PATIENCE:
                return
            J, misses = self._jacobian(weights, inputs[training]), errors(weights, training)
            while True:
                normal = np.einsum("iw,jw->ij", J, J) + damping * np.eye(len(J))
                trial = weights - np.einsum("iw,i->w", J, np.linalg.lstsq(normal, misses)[0])
                if loss(trial, training) < before:
                    break
                if (damping := 10 * damping) > _MOST_DAMPING:
                    return
            weights, damping, n_worse = trial, damping / 10, n_worse + 1
            if (error := loss(weights, validation)) < best:
                self._weights, best, n_worse = weights, error, 0

    def _layers(self, weights: Floats) -> list[Floats]:
        ends = np.cumsum([units * fed for units, fed in self._shapes])[:-1]
        return list(map(np.reshape, np.split(weights, ends), self._shapes))

    def _forward(self, weights: Floats, inputs: Floats) -> tuple[Floats, list[Floats]]:
        """The outputs, and what each layer was fed."""
        signal, fed = 2 * (inputs[:, self._used] - self._low) / self._range - 1, []
        for layer, is_tanh in zip(self._layers(weights), _IS_TANH, strict=True):
            fed.append(np.column_stack([signal, np.ones(len(signal))]))
            signal = np.einsum("if,uf->iu", fed[-1], layer)
            signal = np.tanh(signal) if is_tanh else signal
        return self._middle + self._half_range * signal[:, 0], fed

    def _jacobian(self, weights: Floats, inputs: Floats) -> Floats:
        fed, layers = self._forward(weights, inputs)[1], self._layers(weights)
        slopes, parts = np.full((len(inputs), 1), self._half_range), []
        for number in reversed(range(len(layers))):
            parts.append((slopes[:, :, None] * fed[number][:, None]).reshape(len(inputs), -1))
            slopes = np.einsum("iu,uf->if", slopes, layers[number][:, :-1])
            if number and _IS_TANH[number - 1]:
                slopes *= 1 - fed[number][:, :-1] ** 2
        return np.hstack(parts[::-1])


def _first_weights(shape: tuple[int, int], is_tanh: bool, rng: Stream) -> Floats:
    """Before a tanh, Nguyen and Widrow's."""
    layer, n_inputs = rng.uniform(-1, 1, shape), shape[1] - 1
    if is_tanh and n_inputs:
        length = 1.4 * _UNITS ** (1 / n_inputs)
        layer *= length / np.linalg.norm(layer[:, :-1], axis=1, keepdims=True)
        layer[:, -1] = np.linspace(-length, length, _UNITS) * np.sign(layer[:, 0])
    return layer
