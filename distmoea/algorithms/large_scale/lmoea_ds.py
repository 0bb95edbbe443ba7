import numpy as np

from distmoea.algorithms.large_scale.base import LargeScale, corner_rays, diagonal
from distmoea.algorithms.operators.clustering import k_means
from distmoea.algorithms.operators.directions import best_of_each, nearest_direction, unit_rows
from distmoea.algorithms.operators.rules import unit_scaled
from distmoea.algorithms.operators.survival import best_of, nondominated
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.variation import cross, mutate, novel_rows
from distmoea.core.lattice import simplex_lattice
from distmoea.core.parameters import setting
from distmoea.core.population import Pool, Population
from distmoea.kernels.arrays import Floats, Ints


class LmoeaDs(LargeScale):
    """LMOEA-DS: samples rays from the box's corners for guides to cross the population with."""

    class Parameters(Genetic):
        clusters: int = setting(10, "search directions beside the axes", ge=1)
        samples: int = setting(30, "points on each ray", ge=1)

    params: Parameters
    name = "lmoea-ds"
    citation = "Qin, Sun, Jin, Tan and Fieldsend, IEEE Trans. Evolutionary Computation 25(4), 2021"

    def start(self) -> None:
        self._lattice = simplex_lattice(self.size, self.space.n_obj)
        self.population = self.evaluate(self.sample(self.size))

    def step(self) -> None:
        guides, box = self._sample_rays(), self.space.box
        self._select(self.population + guides + self._evaluate_novel(self._cross_with(guides)))
        size = len(self.population)
        parents = np.resize(self.rng.permutation(size), size + size % 2)
        children = cross(self.population.X, parents, box, self.rng, twins=True, share=0.9)[:size]
        self._select(self.population + self._evaluate_novel(children))

    def _sample_rays(self) -> Population:
        found = []
        for origin, direction in zip(
            *corner_rays(self.space, self.population.X[self._representatives()]), strict=True
        ):
            distances = diagonal(self.space) * self.rng.random((self.params.samples, 1))
            found.append(
                nondominated(self.evaluate(self.space.clip(origin + distances * direction)))
            )
        return nondominated(Pool(tuple(found)))

    def _representatives(self) -> Ints:
        """For each search direction its best converged member, or else the nearest free one."""
        _, centres = k_means(self._lattice, self.params.clusters, self.rng)
        units = unit_rows(np.vstack([np.maximum(np.eye(self.space.n_obj), 1e-6), centres]))
        Y = unit_scaled(self.population.F)
        cosines, direction = (
            np.einsum("im,jm->ij", units, unit_rows(Y)),
            nearest_direction(Y, units),
        )
        chosen, best = (
            np.full(len(units), -1),
            best_of_each(direction, (Y * units[direction]).sum(axis=1)),
        )
        chosen[direction[best]] = best
        for empty in np.flatnonzero(chosen < 0):
            if len(Y) > len(units):
                cosines[empty, chosen[chosen >= 0]] = -1
            chosen[empty] = cosines[empty].argmax()
        return chosen

    def _cross_with(self, guides: Population) -> Floats:
        size, X = len(self.population), np.vstack([self.population.X, guides.X])
        pairs = np.array([np.arange(size), size + self.rng.integers(len(guides), size=size)])
        pairs = self.rng.permuted(pairs, axis=0)  # keeps either child with equal odds
        pairs[1] = np.where(self.rng.random(size) < 0.9, pairs[1], pairs[0])
        return cross(X, pairs.ravel(), self.space.box, self.rng)

    def _evaluate_novel(self, children: Floats) -> Population:
        mutate(children, self.space.box, self.rng)
        return self.evaluate(children[novel_rows(children)])

    def _select(self, pool: Pool[Population]) -> None:
        valid = np.flatnonzero(pool.violation == pool.violation.min())
        Y, units = unit_scaled(pool.F[valid]), unit_rows(self._lattice)
        direction, squares = nearest_direction(Y, units), np.square(Y).sum(axis=1)
        merit = (Y * units[direction]).sum(axis=1) / np.maximum(squares, 1e-300)
        best = valid[best_of_each(direction, -merit)]
        self.population = (
            pool.take(best) if 3 * best.size >= 2 * self.size else best_of(pool, self.size)
        )
