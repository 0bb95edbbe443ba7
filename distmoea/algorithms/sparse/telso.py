from dataclasses import dataclass
from typing import Self

import numpy as np

from distmoea.algorithms.operators.directions import (
    angle_survivors,
    lattice_units,
    neighbour_angles,
)
from distmoea.algorithms.operators.probing import probe_all, probe_rounds, scored_start
from distmoea.algorithms.operators.rules import unit_scaled
from distmoea.algorithms.operators.swarm import steer
from distmoea.algorithms.operators.two_layer import express
from distmoea.core.algorithm import Algorithm
from distmoea.core.population import Pool, Population
from distmoea.core.space import Space
from distmoea.kernels import distances, masks
from distmoea.kernels.arrays import Bools, Floats


@dataclass(eq=False)
class _Particles(Population):
    mask: Bools
    drift: Floats  # the first component of the velocity, the only one that is ever read

    @classmethod
    def of(cls, points: Population) -> Self:
        return cls(points.X, points.F, points.violation, points.X != 0, np.zeros(len(points)))


class Telso(Algorithm):
    """TELSO: each particle learns its position and its mask from two fitter ones.

    As in PlatEMO, the first component of a velocity is added to every variable, and a surviving
    parent takes its child's mask. The swarm often shrinks far below the population size.
    """

    population: _Particles
    name = "telso"
    family = "sparse"
    citation = "Qi, Wang, Zhang, Yang, Sun and Wang, IEEE/CAA J. Automatica Sinica 11(6), 2024"
    depends_on = frozenset({"ratio"})

    def setup_evaluations(self, space: Space, size: int) -> int:
        return probe_rounds(space) * space.n_var + len(lattice_units(size, space.n_obj))

    def start(self) -> None:
        self._units = lattice_units(self.size, self.space.n_obj)
        self._gaps, self.size = neighbour_angles(self._units), len(self._units)
        probes, fronts = probe_all(self, probe_rounds(self.space))
        first = scored_start(self, [probes], fronts.sum(axis=0), distinct=False).members
        self._select(
            _Particles(first.X, first.F, first.violation, first.mask, np.zeros(len(first)))
        )

    def step(self) -> None:
        swarm, size = self.population, len(self.population)
        order = distances.shifted_distances(unit_scaled(swarm.F)).min(axis=1).argsort(kind="stable")
        swarm, n_pupils = swarm.take(order), max(size - 2, 0)
        a, b = self.rng.integers(np.arange(1, n_pupils + 1), size, size=(2, n_pupils))
        inertia, first, second = self.rng.random((3, n_pupils))
        X, drift = swarm.X.copy(), swarm.drift.copy()
        velocity = np.repeat(drift[:n_pupils, None], self.space.n_var, axis=1)
        velocity = steer(velocity, inertia, X[:n_pupils], (first, X[a]), (second, X[b]))
        X[:n_pupils] += velocity
        drift[:n_pupils] = velocity[:, 0]
        bits = self.rng.random(n_pupils) < 0.5
        swarm.mask = masks.adopt_agreed_bits(swarm.mask, a, b, bits, self.progress)
        children = self.evaluate(express(self.space, X, swarm.mask))
        self._select(
            swarm + _Particles(children.X, children.F, children.violation, swarm.mask, drift)
        )

    def _select(self, pool: _Particles | Pool[_Particles]) -> None:
        Y = pool.F - pool.F.min(axis=0)
        self.population = pool.take(
            angle_survivors(Y, pool.violation, self._units, self._gaps, self.progress)
        )
