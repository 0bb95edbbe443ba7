"""Scoring variables by switching each on alone (Tian et al. 2020), in O(n_var) memory."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from distmoea.algorithms.operators.rules import Rule, by_crowding
from distmoea.algorithms.operators.survival import Elite
from distmoea.algorithms.operators.two_layer import TwoLayer, evaluate_layers, express
from distmoea.core.limits import DENSE_PROBES
from distmoea.core.member import Member
from distmoea.core.population import Pool, Population
from distmoea.core.space import Space
from distmoea.core.sparse import SparseRows, dense
from distmoea.kernels import masks, sorting
from distmoea.kernels.arrays import Bools, Floats, Ints

_BLOCK_VALUES = 2**17
# What a sparse row counts as; the objective may make many values of it.
_SPARSE_WIDTH = 128


@dataclass(eq=False)
class Compact(Population):
    """Set-up solutions, too many to hold whole. `X` holds just enough to make them again."""

    def layers(self, owner: Member) -> tuple[Floats, Bools]:
        raise NotImplementedError

    def expand(self, owner: Member) -> TwoLayer:
        values, mask = self.layers(owner)
        X = owner._evaluator.repeat_repair(express(owner.space, values, mask))
        return TwoLayer(X, self.F, self.violation, values, mask)


@dataclass(eq=False)
class Probes(Compact):
    """Solutions with one variable on. `X` holds its index and its value."""

    def layers(self, owner: Member) -> tuple[Floats, Bools]:
        """The hidden values, never used so far, are drawn now."""
        rows, variables = np.arange(len(self)), self.X[:, 0].astype(np.int64)
        values = owner.space.uniform(len(self), owner.rng)
        mask = np.zeros(values.shape, bool)
        values[rows, variables], mask[rows, variables] = self.X[:, 1], True
        return values, mask


def blocks(count: int, n_var: int) -> Iterator[Ints]:
    """0..count - 1 in batches: small enough for the cache, large enough for an evaluation pool."""
    length = max(_BLOCK_VALUES // n_var, 32)
    for start in range(0, count, length):
        yield np.arange(start, min(start + length, count))


def probe_rounds(space: Space, rounds: int = 5) -> int:
    """One round says all there is to say about binary variables."""
    return 1 if space.kinds == {"binary"} else rounds


def probe(owner: Member, variables: Ints, values: Floats | None = None) -> Probes:
    """Evaluate each of `variables` alone, at `values` or else at a random value."""
    space = owner.space
    if values is None:
        values = express(space, space.uniform(1, owner.rng), np.ones((1, space.n_var), bool))
        values = values[0, variables]
    F, violation = np.empty((variables.size, space.n_obj)), np.empty(variables.size)
    is_sparse = "sparse" in space.offers and space.n_var > DENSE_PROBES
    for block in blocks(variables.size, _SPARSE_WIDTH if is_sparse else space.n_var):
        X: Any = SparseRows(np.arange(block.size + 1), variables[block], values[block], space.n_var)
        batch = owner.evaluate(X if is_sparse else dense(X))
        F[block], violation[block] = batch.F, batch.violation
    return Probes(np.column_stack([variables, values]), F, violation)


def probe_all(owner: Member, rounds: int) -> tuple[Probes, Floats]:
    """`rounds` probes of each variable, and their front numbers within each round (one a row)."""
    made = tuple(probe(owner, np.arange(owner.space.n_var)) for _ in range(rounds))
    return Pool(made).copy(), np.array([fronts_within(probes) for probes in made], dtype=float)


def fronts_within(probes: Population) -> Ints:
    # Nearly every probe may be infeasible, so the violation is one more objective here.
    invalid = np.isinf(probes.violation)
    F = probes.F
    if probes.violation[~invalid].any():
        F = np.column_stack([F, probes.violation])
    return sorting.front_numbers(F, invalid.astype(float), False)


def scored_solutions(owner: Member, score: Floats) -> TwoLayer:
    """A population whose masks are the winners of up to n_var tournaments on `score`."""
    counts = np.ceil(owner.rng.random(owner.size) * score.size).astype(np.int64)
    mask = masks.tournament_masks(counts, score, owner.rng.key())
    return evaluate_layers(owner, owner.space.uniform(owner.size, owner.rng), mask)


def scored_start(
    owner: Member,
    earlier: Sequence[Compact],
    score: Floats,
    rule: Rule = by_crowding,
    distinct: bool = True,
) -> Elite[TwoLayer]:
    """The first population: the best of new scored solutions and the `earlier` ones."""
    return compact_elite(owner, earlier, rule, scored_solutions(owner, score), distinct)


def compact_elite(
    owner: Member,
    compact: Sequence[Compact],
    rule: Rule = by_crowding,
    whole: TwoLayer | None = None,
    distinct: bool = True,
) -> Elite[TwoLayer]:
    """The best of `whole` and the `compact` solutions. Only those that survive are expanded."""
    parts: list[Any] = [*([] if whole is None else [whole]), *compact]
    everyone = Pool(tuple(parts))
    front = sorting.front_numbers(everyone.F, everyone.violation, distinct)
    survivors, _ = rule(everyone.F, everyone.violation, front, owner.size)
    chosen = np.zeros(len(everyone), bool)
    chosen[survivors] = True
    ends = np.cumsum([len(part) for part in parts])[:-1]
    kept = (part.take(rows) for part, rows in zip(parts, np.split(chosen, ends), strict=True))
    expanded = tuple(part.expand(owner) if isinstance(part, Compact) else part for part in kept)
    return Elite(Pool(expanded), owner.size, rule, distinct=distinct)
