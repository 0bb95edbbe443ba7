"""The encoding of most sparse methods: a value and a bit a variable, evaluated as their product."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from distmoea.algorithms.operators.survival import Elitist
from distmoea.algorithms.operators.variation import cross, halves, mutate, novel_rows
from distmoea.core.member import Member
from distmoea.core.population import Population
from distmoea.core.space import Space
from distmoea.core.stream import Stream
from distmoea.kernels import masks, rows
from distmoea.kernels.arrays import Bools, Floats, Ints


@dataclass(eq=False)
class TwoLayer(Population):
    """Values under a clear bit are kept and inherited. A repair is never written back to either."""

    values: Floats
    mask: Bools

    @classmethod
    def of(cls, points: Population) -> Self:
        return cls(points.X, points.F, points.violation, points.X.copy(), points.X != 0)


@dataclass(eq=False)
class BitStrings(Population):
    """Masks that are searched by themselves. `X` has no columns."""

    bits: Bools


class TwoLayerAlgorithm(Elitist[TwoLayer]):
    """A generation is `offspring`, survival, and `adapt`. SLMO-EMT can host any such method."""

    family = "sparse"

    def step(self) -> None:
        self.adapt(self.elite.admit(evaluate_layers(self, *self.offspring(self.size))))

    def offspring(self, count: int) -> tuple[Floats, Bools]:
        """The values and masks of this generation's children."""
        raise NotImplementedError

    def adapt(self, survived: Bools) -> None:
        """Learn from which of those children survived."""


def express(space: Space, values: Floats, mask: Bools) -> Floats:
    """The vectors that the problem sees. The value of a binary variable is fixed at 1."""
    if space.binary.size:
        values[:, space.binary] = 1
    return rows.masked_rows(values, mask)


def evaluate_layers(owner: Member, values: Floats, mask: Bools) -> TwoLayer:
    batch = owner.evaluate(express(owner.space, values, mask))
    return TwoLayer(batch.X, batch.F, batch.violation, values, mask)


def evaluate_novel(owner: Member, values: Floats, mask: Bools, known: Floats) -> TwoLayer:
    """Evaluate only the solutions that differ from each other and from the rows of `known`."""
    X = express(owner.space, values, mask)
    if (novel := novel_rows(X, known)).size < len(X):
        X, values, mask = X[novel], values[novel], mask[novel]
    batch = owner.evaluate(X)
    return TwoLayer(batch.X, batch.F, batch.violation, values, mask)


def thinly_spread_start(owner: Member) -> TwoLayer:
    """Masks of ceil(u^2 n_var) random bits for uniform u: all densities, the sparse more often."""
    n_var, rng = owner.space.n_var, owner.rng
    values = owner.space.uniform(owner.size, rng)
    counts = np.ceil(rng.random(owner.size) ** 2 * n_var).astype(np.int64)
    return evaluate_layers(owner, values, masks.masks_with_counts(counts, n_var, rng.key()))


def breed_values(values: Floats, parents: Ints, space: Space, rng: Stream) -> Floats:
    """A child a pair, by crossover and mutation of all values, masked or not."""
    return mutate(cross(values, parents, space.box, rng), space.box, rng)


def guided_crossover(
    mask: Bools, parents: Ints, score: Floats, rng: Stream, size: int = 2
) -> Bools:
    """The first parent's mask, less one bit that only it has or with one that only its mate has.

    A tournament of `size` picks the bit; a low score speaks for a variable.
    """
    child, differences = masks.with_differences(mask, *halves(parents))
    masks.flip_by_tournament(child, differences, score, 0.5, size, rng.key())
    return child


def guided_mutation(mask: Bools, score: Floats, rng: Stream, allowed: Bools | None = None) -> Bools:
    """In place, clear a high-scoring bit of each row or, with equal odds, set a low-scoring one."""
    allowed = np.ones((1, score.size), bool) if allowed is None else allowed
    masks.flip_by_tournament(mask, allowed, score, 0.5, 2, rng.key())
    return mask


def balanced_crossover(
    mask: Bools, parents: Ints, rng: Stream, scope: Bools, rate: float = 0.5
) -> Bools:
    """The first parent's mask, with some of the bits in `scope` that its mate differs in flipped.

    As many are switched on as off, on average, so that the child is as sparse as the parent.
    """
    child, differences = masks.with_differences(mask, *halves(parents))
    differences &= scope
    masks.flip_in_balance(child, differences, rate, rng.key())
    return child


def one_point_children(
    values: Floats, mask: Bools, parents: Ints, box: Floats, rng: Stream
) -> tuple[Floats, Bools]:
    """A child a pair, by SBX on the values and one-point crossover on the mask."""
    return cross(values, parents, box, rng), one_point_crossover(mask, parents, rng)


def one_point_crossover(mask: Bools, parents: Ints, rng: Stream) -> Bools:
    everywhere = np.ones(mask.shape[1], bool)
    return masks.cross_at_one_point(mask, *halves(parents), everywhere, rng.key())


def uniform_crossover(mask: Bools, parents: Ints, rng: Stream) -> Bools:
    child, differences = masks.with_differences(mask, *halves(parents))
    coins = masks.bernoulli_masks(len(child), np.full(mask.shape[1], 0.5), rng.key())
    return child ^ (differences & coins)


def flip_one_on_average(mask: Bools, rng: Stream) -> Bools:
    """In each row, in place."""
    masks.flip_bits(mask, np.arange(mask.shape[1]), 1 / mask.shape[1], rng.key())
    return mask


def mutate_layers(values: Floats, mask: Bools, box: Floats, rng: Stream) -> tuple[Floats, Bools]:
    """In place, polynomial mutation and bit flips, each of one variable a row on average."""
    return mutate(values, box, rng), flip_one_on_average(mask, rng)
