"""Finding out what each variable does by perturbing it alone."""

import numpy as np

from distmoea.algorithms.operators.probing import blocks
from distmoea.core.member import Member
from distmoea.core.population import Population
from distmoea.kernels.arrays import Bools, Floats, Ints


def front_ranges(population: Population) -> Floats:
    """The range of each objective over front 1; all ones if one of them is zero."""
    ranges = np.ptp(population.F[population.fronts() == 1], axis=0)
    return ranges if ranges.min() > 1e-100 else np.ones_like(ranges)


def perturbed_objectives(owner: Member, x: Floats, variables: Ints, count: int) -> Floats:
    """Shape (variables, count, n_obj): `x` with one variable at a time redrawn `count` times."""
    space, changed = owner.space, np.repeat(variables, count)
    F = np.empty((changed.size, space.n_obj))
    for block in blocks(changed.size, space.n_var):
        X, columns = np.tile(x, (block.size, 1)), changed[block]
        drawn = space.lower[columns] + owner.rng.random(block.size) * space.span[columns]
        X[np.arange(block.size), columns] = drawn
        F[block] = owner.evaluate(X).F
    return F.reshape(variables.size, count, -1)


def fit_lines(clouds: Floats) -> tuple[Floats, Floats]:
    """For each cloud of points, the root of its summed squared distances to its principal line,
    and that line's direction."""
    _, spreads, axes = np.linalg.svd(clouds - clouds.mean(axis=1, keepdims=True), False)
    return np.sqrt(np.square(spreads[:, 1:]).sum(axis=1)), axes[:, 0]


def interaction_probes(
    owner: Member, at: Population, first: Ints, second: Ints
) -> tuple[Bools, list[Population]]:
    """For each row, whether redrawing variable `second` reverses the effect of redrawing `first`.

    Also returns the three points of each probe: with `second` changed, with `first`, and with both.
    """
    space, rows = owner.space, np.arange(len(at))
    a, b = (space.lower[j] + owner.rng.random(j.size) * space.span[j] for j in (first, second))
    X = np.array([at.X] * 3)
    X[0, rows, second] = X[2, rows, second] = b
    X[1, rows, first] = X[2, rows, first] = a
    batch = owner.evaluate(X.reshape(-1, space.n_var))
    with_b, with_a, with_both = points = [batch.take(rows + k * rows.size) for k in range(3)]
    reversed_ = np.sign(with_a.F - at.F) * np.sign(with_both.F - with_b.F) < 0
    return np.asarray(reversed_.any(axis=1)), points
