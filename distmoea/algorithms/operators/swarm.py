"""What the particle swarms share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from distmoea.algorithms.operators.variation import cross, mutate
from distmoea.core.population import Members, Population
from distmoea.core.stream import Stream
from distmoea.kernels import random, rows
from distmoea.kernels.arrays import Array, Bools, Floats

Evaluate: TypeAlias = Callable[[Floats], Population]


@dataclass(eq=False)
class Swarm(Population):
    velocity: Floats

    @classmethod
    def of(cls, points: Population, velocity: Floats | None = None) -> Self:
        """At rest, unless a velocity is given."""
        return cls(
            points.X,
            points.F,
            points.violation,
            np.zeros_like(points.X) if velocity is None else velocity,
        )


def steer(
    velocity: Floats, inertia: Floats | float, X: Floats, *pulls: tuple[Floats, Floats]
) -> Floats:
    """inertia * velocity plus, for each (coefficient, guide), coefficient * (guide - X).

    Inertia and coefficients are one number a particle.
    """
    weights = np.full(len(X), inertia)
    for coefficient, guide in pulls:
        velocity, weights = rows.steered(velocity, weights, X, guide, coefficient), np.ones(len(X))
    return velocity


def random_pulls(count: int, low: float, high: float, rng: Stream) -> Floats:
    """c r for each particle, with c uniform on (low, high) and r on (0, 1)."""
    return rng.uniform(low, high, count) * rng.random(count)


def unit_noise(like: Array, rng: Stream) -> Floats:
    """Uniform on (0, 1) for each particle and variable."""
    return random.uniform_rows(
        len(like), np.zeros(like.shape[1]), np.ones(like.shape[1]), rng.key()
    )


def land(X: Floats, velocity: Floats, box: Floats, rebound: float = 1) -> Floats:
    """The new positions, clipped. Where they left the box, `velocity` is scaled by `rebound`."""
    free = X + velocity
    positions = free.copy()
    rows.clip_rows(positions, *box)
    if rebound != 1:
        np.multiply(velocity, rebound, out=velocity, where=positions != free)
    return positions


def overwrite(target: Members, source: Members, where: Bools) -> None:
    chosen = where.nonzero()[0]
    target.put(chosen, source, chosen)


def better_somewhere(new: Population, old: Population) -> Bools:
    """By less violation or, at equal violation, in at least one objective."""
    somewhere = np.asarray((new.F < old.F).any(axis=1))
    return np.where(new.violation == old.violation, somewhere, new.violation < old.violation)


def breed_archive(X: Floats, box: Floats, rng: Stream) -> Floats:
    """A child of each member and a mate from the archive's first half."""
    parents = np.append(np.arange(len(X)), rng.integers(-(-len(X) // 2), size=len(X)))
    return mutate(cross(X, parents, box, rng), box, rng)


def top_tenth(archive: Population, count: int, rng: Stream) -> Floats:
    """Positions of `count` leaders from the first tenth of an ordered archive."""
    return archive.X[rng.integers(-(-len(archive) // 10), size=count)]
