"""The two networks with which MOEA/PSL learns a small space to cross solutions in."""

import math

import numpy as np

from distmoea.algorithms.sparse.moea_psl import boltzmann
from distmoea.core.stream import Stream
from distmoea.kernels import masks, random, rows
from distmoea.kernels.arrays import Array, Bools, Floats

_PASSES, _MOMENTUM, _RATE = 10, 0.5, 0.1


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
        self._low, high = rows.column_ranges(examples, np.arange(count))
        self._span, reach = high - self._low, 4 * math.sqrt(6 / (width + n_hidden))
        self._encoder, self._decoder = (
            (rng.random((n_in + 1, n_out), np.float32) - 0.5) * (2 * reach)
            for n_in, n_out in ((width, n_hidden), (n_hidden, width))
        )
        clean = boltzmann.unit_columns(examples, self._low, self._span)
        kept = masks.bernoulli_masks(count, np.append(np.full(width, 0.5), 1), rng.key())
        self._train(clean * kept, clean[:, :-1].copy())

    def encode(self, values: Floats) -> Floats:
        inputs = boltzmann.unit_columns(values, self._low, self._span)
        return boltzmann.squash(inputs @ self._encoder).astype(float)

    def decode(self, codes: Floats) -> Floats:
        activations = codes.astype(np.float32) @ self._decoder[:-1] + self._decoder[-1]
        return self._low + self._span * boltzmann.squash(activations)

    def _train(self, inputs: Array, targets: Array) -> None:
        # The inputs are the same in every pass, so all that the encoder learns is `inputs.T @ mix`.
        # Training the small `mix` in its place spares two of a pass's five wide products.
        decoder, first = self._decoder, inputs @ self._encoder
        overlaps = [inputs @ inputs.T] if len(inputs) < inputs.shape[1] else [inputs, inputs.T]
        mix, mix_velocity, velocity = map(np.zeros_like, (first, first, decoder))
        fed, rate = np.ones((len(inputs), len(decoder)), np.float32), _RATE / len(inputs)
        for _ in range(_PASSES):
            fed[:, :-1] = hidden = boltzmann.squash(first + np.linalg.multi_dot([*overlaps, mix]))
            outer = boltzmann.output_errors(fed @ decoder, targets)
            inner = outer @ decoder[:-1].T * hidden * (1 - hidden)
            boltzmann.descend(mix, mix_velocity, inner, _MOMENTUM, rate)
            boltzmann.descend(decoder, velocity, fed.T @ outer, _MOMENTUM, rate)
        self._encoder += inputs.T @ mix
