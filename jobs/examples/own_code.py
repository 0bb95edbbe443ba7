"""A problem and an algorithm of your own; own-code.yaml runs them against ours."""

import numpy as np

import distmoea as dm


def weight_and_sag(heights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A cantilever of equal segments: thick ones weigh more, and thin ones near the wall sag."""
    leverage = np.linspace(1, 0, heights.shape[1], endpoint=False) ** 2
    return heights.mean(axis=1), (leverage / heights**3).mean(axis=1)


def beam(segments: int = 20) -> dm.FunctionProblem:
    return dm.FunctionProblem(
        weight_and_sag,
        lower=np.full(segments, 0.2),
        upper=np.full(segments, 2.0),
        n_obj=2,
        constraints=lambda heights: weight_and_sag(heights)[1] - 2,  # sag at most 2
    )


class Differential(dm.Algorithm):
    """Differential evolution, with NSGA-II's survival."""

    class Parameters(dm.Algorithm.Parameters):
        factor: float = 0.5
        crossover: float = 0.3

    def start(self) -> None:
        self.population = self.evaluate(self.sample(self.size))

    def step(self) -> None:
        X = self.population.X
        a, b, c = X[self.rng.integers(len(X), size=(3, len(X)))]
        crossed = self.rng.random(X.shape) < self.params.crossover
        trials = np.where(crossed, a + self.params.factor * (b - c), X)
        self.population = self.population.absorbing(self.evaluate(trials))
