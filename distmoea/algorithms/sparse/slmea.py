import math

import numpy as np

from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.two_layer import (
    TwoLayer,
    evaluate_layers,
    mutate_layers,
    one_point_children,
)
from distmoea.core.population import Population
from distmoea.kernels import masks, rows, sorting
from distmoea.kernels.arrays import Array, Bools, Floats, Ints

_FIRST_GROUPED_GENERATION, _MOST_GROUPS, _ARCHIVE_SIZE = 20, 200, 100


class Slmea(Elitist[TwoLayer]):
    """SLMEA: clusters variables by their use in an archive, and varies each cluster as one."""

    Parameters = Genetic
    name = "slmea"
    family = "sparse"
    citation = "Tian, Feng, Zhang and Sun, IEEE/CAA J. Automatica Sinica 10(4), 2023"
    revision = 2

    def start(self) -> None:
        counts = np.ceil(self.rng.random(self.size) * self.space.n_var).astype(np.int64)
        # Without differences in score, a tournament is a draw with replacement.
        mask = masks.tournament_masks(counts, np.zeros(self.space.n_var), self.rng.key())
        first = evaluate_layers(self, self.space.uniform(self.size, self.rng), mask)
        self.elite = Elite(first, self.size, distinct=True)
        self._archive, self._generation = self._leading_masks(), 0
        self._share, self._n_groups, self._growth, self._success = 0.5, 10, 1.0, 0.0

    def step(self) -> None:
        self._generation += 1
        grouping, members = self._generation >= _FIRST_GROUPED_GENERATION, self.elite.members
        n_grouped = self.rng.binomial(self.size, self._share) if grouping else 0
        values, mask = self._vary(
            members.values, members.mask, self.size - n_grouped, self.space.box
        )
        if grouping:
            their_values, their_mask = self._vary_in_groups(self._groups(), n_grouped)
            values, mask = np.vstack([their_values, values]), np.vstack([their_mask, mask])
        children = evaluate_layers(self, values, mask)
        if grouping:
            self._adapt(children.fronts() == 1, n_grouped)
        self.elite.admit(children)
        pool = self._archive + self._leading_masks()
        best = np.flatnonzero(sorting.front_numbers(pool.F, pool.violation, True) == 1)
        self._archive = pool.take(self.rng.permutation(best)[:_ARCHIVE_SIZE])

    def _leading_masks(self) -> Population:
        members = self.elite.members
        mask: Array = members.mask
        return Population(mask, members.F, members.violation).take(self.elite.leaders())

    def _vary(self, values: Floats, mask: Bools, count: int, box: Floats) -> tuple[Floats, Bools]:
        parents = self.elite.tournament(2 * count, self.rng)
        return mutate_layers(
            *one_point_children(values, mask, parents, box, self.rng), box, self.rng
        )

    def _groups(self) -> Ints:
        """Mixed variables by their Jaccard distance from a pivot; the unused; the rest."""
        bits: Array = self._archive.X
        usage = masks.column_counts(bits, np.arange(len(bits)))
        mixed = np.flatnonzero((usage > 0) & (usage < len(bits)))
        wanted = self._n_groups * self._growth if self._n_groups else math.inf
        self._n_groups = math.ceil(min(_MOST_GROUPS, mixed.size, wanted))
        groups = self.space.n_var + (usage > 0)
        if mixed.size:
            pivot = (abs(2 * usage - len(bits)) + self.rng.random(usage.size)).argmin()
            both = masks.column_counts(bits, np.flatnonzero(bits[:, pivot]))[mixed]
            distance = 1 - both / (usage[mixed] + usage[pivot] - both)
            length = mixed.size // self._n_groups
            numbers = np.arange(mixed.size)
            if length > 1:
                mixed, numbers = (
                    mixed[distance.argsort(kind="stable")],
                    np.minimum(numbers // length, self._n_groups),
                )
            groups[mixed] = numbers
        return np.unique(groups, return_inverse=True)[1]

    def _vary_in_groups(self, groups: Ints, count: int) -> tuple[Floats, Bools]:
        members, space, sizes = self.elite.members, self.space, np.bincount(groups)
        scaled = (members.values - space.lower) / np.where(space.span > 0, space.span, 1)
        means, shares = (rows.group_means(layer, groups, sizes) for layer in (scaled, members.mask))
        parents = self.elite.tournament(2 * count, self.rng)
        unit = np.repeat([[0.0], [1.0]], sizes.size, axis=1)
        bits = self.rng.random((2 * count, sizes.size)) < shares[parents]
        crossed = one_point_children(means[parents], bits, np.arange(2 * count), unit, self.rng)
        values, mask = mutate_layers(*crossed, unit, self.rng)
        return space.lower + space.span * values.take(groups, axis=1), mask.take(groups, axis=1)

    def _adapt(self, leading: Bools, n_grouped: int) -> None:
        """Where PlatEMO divides 0 by 0, the share falls to its least and the groups are most."""
        grouped, direct = int(leading[:n_grouped].sum()), int(leading[n_grouped:].sum())
        ours, theirs = grouped * (self.size - n_grouped), direct * n_grouped
        share = (self._share + ours / (ours + theirs)) / 2 if ours + theirs else 0
        self._share = min(max(share, 0.05), 0.95)
        self._growth = math.exp(
            (grouped / (n_grouped + 1e-5) - self._success) / max(self._n_groups, 1)
        )
        self._success = grouped / n_grouped if n_grouped else -math.inf
