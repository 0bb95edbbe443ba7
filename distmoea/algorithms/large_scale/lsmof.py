import math
from typing import Literal

import numpy as np

from distmoea.algorithms.large_scale.base import LargeScale, corner_rays, diagonal
from distmoea.algorithms.operators.survival import best_of, fresh_tournament, nondominated
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.variation import breed, differential
from distmoea.core.hypervolume import normalised_volume
from distmoea.core.parameters import setting
from distmoea.core.population import Pool, Population
from distmoea.kernels.arrays import Floats


class Lsmof(LargeScale):
    """LSMOF: first searches distances along rays from the box's corners, then runs NSGA-II."""

    class Parameters(Genetic):
        references: int = setting(10, "solutions that define two rays each", ge=1)
        candidates: int = setting(30, "the population that searches the distances", ge=4)
        first_stage: float = setting(0.6, "share of the budget on rays", ge=0, le=1)
        second_stage: Literal["sbx", "de"] = setting(
            "sbx", "sbx gives the LSMOEA-AWE paper's values; de is PlatEMO 4.15's default"
        )

    params: Parameters
    name = "lsmof"
    citation = "He et al., IEEE Trans. Evolutionary Computation 23(6), 2019"
    depends_on = frozenset({"zero"})

    def start(self) -> None:
        self.population = self.evaluate(self.sample(self.size))

    def step(self) -> None:
        on_rays = self.progress < self.params.first_stage
        newcomers = self._search_rays() if on_rays else self.evaluate(self._children())
        self.population = best_of(self.population + newcomers, self.size)

    def _children(self) -> Floats:
        members = self.population
        if self.params.second_stage == "sbx":
            return breed(
                members.X, fresh_tournament(members, self.size, self.rng), self.space, self.rng
            )
        base, b, c = members.X[fresh_tournament(members, 3 * self.size, self.rng).reshape(3, -1)]
        return differential(base, b, c, self.space.box, self.rng)

    def _search_rays(self) -> Population:
        """DE/rand/1/bin on one distance a ray, for the hypervolume of the points that they give."""
        origins, directions = corner_rays(
            self.space, best_of(self.population, self.params.references).X
        )
        reach, corner = diagonal(self.space) / 2, self.population.F.max(axis=0)
        count, n_rays, found = self.params.candidates, len(origins), []

        def quality(distances: Floats) -> float:
            found.append(
                nondominated(
                    self.evaluate(self.space.clip(origins + distances[:, None] * directions))
                )
            )
            return float(np.nan_to_num(normalised_volume(found[-1].F, corner)))

        candidates = reach * self.rng.random((count, n_rays))
        scores = [quality(distances) for distances in candidates]
        for _ in range(math.ceil(0.05 * self.budget / (n_rays * count))):
            for target in range(0 if self._evaluator.exhausted else count):
                a, b, c = candidates[(target + 1 + self.rng.permutation(count - 1)[:3]) % count]
                crossed = self.rng.random(n_rays) < 0.2
                crossed[self.rng.integers(n_rays)] = True
                mutant = np.clip(a + self.rng.uniform(0.2, 0.8, n_rays) * (b - c), 0, reach)
                trial = np.where(crossed, mutant, candidates[target])
                if (score := quality(trial)) > scores[target]:
                    candidates[target], scores[target] = trial, score
            if sum(map(len, found)) > self.size:
                found[:] = [nondominated(Pool(tuple(found)))]
            if self._evaluator.exhausted:
                break
        return Pool(tuple(found)).copy()
