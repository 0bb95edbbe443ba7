"""Training a sparse neural network."""

import numpy as np

from distmoea.core.parameters import setting
from distmoea.core.population import Population
from distmoea.core.stream import Stream
from distmoea.kernels.arrays import Floats, Ints
from distmoea.problems.applications import network_kernels as network
from distmoea.problems.applications.classification import Classification


class SparseNN(Classification):
    """A network's weights: the share that is non-zero against the training error.

    As in PlatEMO, an evaluation first takes one gradient step, and the stepped weights are the
    solution. They are not clipped, and the step fills in the zeros of any hidden unit in use.
    """

    class Parameters(Classification.Parameters):
        hidden: int = setting(20, "hidden units", ge=1, le=10_000)
        gradient_step: bool = setting(True, "false scores weights as they are")

    params: Parameters
    name = "sparse-nn"
    _objective_names = ("non-zero ratio", "training error")

    def _build(self) -> None:
        features, classes, n_train = self._read()
        varies = np.ptp(features, axis=0) > 0
        inputs = np.zeros((-(-(features.shape[1] + 1) // 4) * 4, len(features)))
        inputs[0] = 1
        varying = features[:, varies]
        inputs[1 + np.flatnonzero(varies)] = (
            (varying - varying.mean(0)) / varying.std(0, ddof=1)
        ).T
        # Two classes have one output, which is 1 for the smaller label.
        n_outputs = int(classes.max()) + 1 if classes.max() > 1 else 1
        targets = (classes == np.arange(n_outputs)[:, None]).astype(float)
        self._training = inputs[:, :n_train].copy(), targets[:, :n_train].copy()
        self._held_out = inputs[:, n_train:].copy(), targets[:, n_train:].copy()
        hidden = self.params.hidden
        self._set_bounds((features.shape[1] + 1) * hidden + (hidden + 1) * n_outputs, -1, 1)
        self._n_products = (1 + 2 * self.params.gradient_step) * n_train * self.n_var

    def repair(self, X: Floats) -> Floats:
        return self._assess(X).X

    def sample(self, count: int, rng: Stream) -> Floats:
        return self.space.uniform(count, rng) * (rng.random((count, self.n_var)) < 0.5)

    def annotations(self, X: Floats) -> dict[str, Floats]:
        return {"heldout_error": network.error_rates(X, *self._held_out, self.params.hidden, False)}

    def gradients(self, X: Floats, objectives: Ints) -> Floats:
        """Both objectives are step functions, so the training loss stands in for either."""
        return self._gradients_on(X, np.arange(self._training[0].shape[1]))

    def loss_gradients(self, X: Floats, batch_size: int, rng: Stream) -> Floats:
        n_train = self._training[0].shape[1]
        return self._gradients_on(X, rng.permutation(n_train)[:batch_size])

    def _gradients_on(self, X: Floats, samples: Ints) -> Floats:
        inputs, targets = (part.take(samples, axis=1) for part in self._training)
        stepped = X.copy()
        network.error_rates(stepped, inputs, targets, self.params.hidden, True)
        return X - stepped

    def _assess(self, X: Floats) -> Population:
        X = X.copy()  # a caller may still hold the weights as they were before the step
        params = self.params
        errors = network.error_rates(X, *self._training, params.hidden, params.gradient_step)
        return Population(X, np.column_stack([self._density(X), errors]), np.zeros(len(X)))
