import math
from functools import partial
from typing import Any, Literal

import numpy as np

from distmoea.algorithms.operators.rules import by_crowding, by_grid, by_scaled_truncation
from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.core.algorithm import NUMERIC
from distmoea.core.parameters import setting
from distmoea.core.population import Population
from distmoea.kernels import firefly, masks, sorting
from distmoea.kernels.arrays import Floats

_S1 = "strategy 1: one guide from a better front, and Lévy steps on front 1"
_S2 = "strategy 2: mutation"
_S3 = "strategy 3: survival by fronts and truncation"


class HgeMofa(Elitist[Population]):
    """HGEMOFA: each firefly follows one member of a better front, and is then mutated.

    Moves are clipped to the bounds, which favours problems whose optimum lies on one.
    """

    class Parameters(Elitist.Parameters):
        s1: bool = setting(True, _S1)
        s2: bool = setting(True, _S2)
        s3: bool = setting(True, _S3)
        alpha: float = setting(0.2, "the random term at the start, as a share of the range", ge=0)
        decay: float = setting(0.98, "factor a generation on random term and Lévy step", gt=0, le=1)
        beta_min: float = setting(1.5, "the constant part of the attraction", ge=0)
        gamma: float = setting(1.0, "light absorption", ge=0)
        mutation_share: float = setting(0.1, "share of the variables mutated", gt=0, le=1)
        sigma: float = setting(0.2, "the mutation step, as a share of the range", ge=0)
        levy: Literal["decaying", "constant", "printed", "none"] = setting(
            "decaying", "x (1 + decay^t L), x (1 + levy_scale L), the paper's x L, or x"
        )
        levy_scale: float = setting(0.001, "the scale of the constant Lévy step", ge=0)
        levy_exponent: float = setting(1.5, "of the Lévy distribution", ge=0.3, lt=2)
        without_s3: Literal["archive", "crowding"] = setting(
            "archive", "children replace the swarm beside a grid archive, or NSGA-II selects"
        )

    params: Parameters
    name = "hgemofa"
    family = "classic"
    citation = (
        "Zhao, Lai, Wu, Cui and Wang, Journal of System Simulation 36(5), 2024, "
        "doi:10.16182/j.issn1004731x.joss.22-1486"
    )
    variable_kinds = NUMERIC

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        # Only MOFA's move adds objectives up.
        self.depends_on = frozenset() if self.params.s1 else frozenset({"ratio"})

    def start(self) -> None:
        first, self.generation = self.evaluate(self.sample(self.size)), 0
        if self.params.s3 or self.params.without_s3 == "crowding":
            self._free_swarm = None
            self.elite = Elite(
                first, self.size, by_scaled_truncation if self.params.s3 else by_crowding
            )
        else:
            self._free_swarm = first
            self.elite = Elite(first, self.size, partial(by_grid, self.rng))

    def step(self) -> None:
        self.generation += 1
        swarm = self._free_swarm or self.elite.members
        X = self._follow_guides(swarm) if self.params.s1 else self._chase_dominators(swarm)
        if self.params.s2:
            self._mutate(X)
        children = self.evaluate(self.space.clip(X))
        self.elite.admit(children)
        self._free_swarm = self._free_swarm and children

    def welcome(self, migrants: Population) -> None:
        super().welcome(migrants)
        self._free_swarm = self._free_swarm and self._free_swarm.absorbing(migrants)

    @property
    def _cooling(self) -> float:
        return self.params.decay**self.generation

    @property
    def _noise(self) -> Floats:
        return self.params.alpha * self._cooling / 2 * self.space.span

    def _follow_guides(self, swarm: Population) -> Floats:
        """Equations 6 to 8."""
        front = swarm.fronts() if self._free_swarm else self.elite.front
        guides = firefly.members_of_better_fronts(front, self.rng.key())[:, None]
        t, last = self.generation, max(math.ceil(self.budget / self.size) - 1, self.generation)
        beta = np.full(guides.shape, self.params.beta_min + (1 - t / last) ** (1 / t))
        X = firefly.attracted(
            swarm.X, swarm.X, guides, beta, self.params.gamma, self._noise, self.rng.key()
        )
        leaders = (front == 1).nonzero()[0]
        X[leaders] = self._levy_flight(swarm.X[leaders])
        return X

    def _levy_flight(self, X: Floats) -> Floats:
        kind = self.params.levy
        if kind == "none":
            return X
        steps = firefly.levy_numbers(X.size, self.params.levy_exponent, self.rng.key())
        if kind != "printed":
            steps = 1 + steps * (self._cooling if kind == "decaying" else self.params.levy_scale)
        return X * steps.reshape(X.shape)

    def _chase_dominators(self, swarm: Population) -> Floats:
        """MOFA's move. A firefly that nobody dominates lands near the best by random weights."""
        dominators = sorting.dominator_matrix(swarm.F, swarm.violation)
        X = firefly.chase_dominators(
            swarm.X, dominators, 1.0, self.params.gamma, self._noise, self.space.box, self.rng.key()
        )
        leaders = np.flatnonzero(~dominators.any(axis=1))
        weights = self.rng.random((leaders.size, 1, self.space.n_obj))
        best = leaders[(weights * swarm.F[leaders]).sum(axis=2).argmin(axis=1)]
        X[leaders] = swarm.X[best] + self._noise * self.rng.uniform(-1, 1, X[leaders].shape)
        return X

    def _mutate(self, X: Floats) -> None:
        """Equations 9 and 10."""
        count = max(int(self.params.mutation_share * self.space.n_var + 0.5), 1)
        where = masks.masks_with_counts(np.full(len(X), count), self.space.n_var, self.rng.key())
        firefly.jitter(X, where, self.params.sigma * self.space.span, 1.0, self.rng.key())


class Mofa(HgeMofa):
    """MOFA: each firefly moves towards all that dominate it. A reconstruction.

    Its published descriptions are incomplete; this is HGEMOFA with its three strategies off.
    """

    class Parameters(HgeMofa.Parameters):
        s1: bool = setting(False, _S1)
        s2: bool = setting(False, _S2)
        s3: bool = setting(False, _S3)

    name = "mofa"
    citation = "Yang, Engineering with Computers 29(2), 2013, as the HGEMOFA paper describes it"
    depends_on = frozenset({"ratio"})
