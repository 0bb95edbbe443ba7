"""The two networks with which MOEA/PSL learns a small space to cross solutions in."""

import math

import numpy as np

from distmoea.core.stream import Stream
from distmoea.kernels import boltzmann, masks, random
from distmoea.kernels.arrays import Array, Bools, Floats

_PASSES = 10


def _sample(activation: Array, rng: Stream) -> Bools:
    return rng.random(activation.shape, np.float32) < boltzmann.squash(activation)


class BoltzmannMachine:
    def __init__(self, examples: Bools, n_hidden: int, rng: Stream) -> None:
        drawn = 0.1 * random.normal_rows(n_hidden, examples.shape[1], rng.key())
        self._weights, self._rng = drawn.astype(np.float32), rng
        order = rng.permuted(np.tile(np.arange(len(examples)), (_PASSES, 1)), axis=1).ravel()
        biases = boltzmann.train_machine(self._weights, examples, order, rng.key())
        self._visible_bias, self._hidden_bias = biases.astype(np.float32)

    def encode(self, bits: Bools) -> Bools:
        return _sample(bits.astype(np.float32) @ self._weights.T + self._hidden_bias, self._rng)

    def decode(self, codes: Bools) -> Bools:
        return _sample(codes.astype(np.float32) @ self._weights + self._visible_bias, self._rng)


class Autoencoder:
    """Denoising, with one sigmoid layer each way. The last row of a layer is its bias."""

    def __init__(self, examples: Floats, n_hidden: int, rng: Stream) -> None:
        count, width = examples.shape
        self._low, self._span = examples.min(axis=0), np.ptp(examples, axis=0)
        reach = 4 * math.sqrt(6 / (width + n_hidden))
        self._layers = encoder, decoder = [
            reach * (2 * rng.random((rows + 1, columns), np.float32) - 1)
            for rows, columns in ((width, n_hidden), (n_hidden, width))
        ]
        clean = self._scaled(examples)
        noisy = clean * masks.bernoulli_masks(count, np.full(width, 0.5), rng.key())
        velocities = [np.zeros_like(layer) for layer in self._layers]
        for _ in range(_PASSES):
            hidden = _activate(noisy, encoder)
            output = _activate(hidden, decoder)
            outer = (output - clean) * output * (1 - output)
            inner = outer @ decoder[:-1].T * hidden * (1 - hidden)
            for layer, velocity, fed, error in zip(
                self._layers, velocities, (noisy, hidden), (inner, outer), strict=True
            ):
                velocity *= 0.5
                velocity[:-1] += 0.1 / count * (fed.T @ error)
                velocity[-1] += 0.1 / count * error.sum(axis=0)
                layer -= velocity

    def encode(self, values: Floats) -> Floats:
        return _activate(self._scaled(values), self._layers[0]).astype(float)

    def decode(self, codes: Floats) -> Floats:
        return self._low + self._span * _activate(codes.astype(np.float32), self._layers[1])

    def _scaled(self, values: Floats) -> Array:
        return ((values - self._low) / np.where(self._span > 0, self._span, 1)).astype(np.float32)


def _activate(inputs: Array, layer: Array) -> Array:
    return boltzmann.squash(inputs @ layer[:-1] + layer[-1])
