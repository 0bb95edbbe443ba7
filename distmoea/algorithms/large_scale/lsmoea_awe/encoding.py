"""Solutions as lists of weights that pull blocks of a base point towards the bounds."""

from dataclasses import dataclass

import numpy as np

from distmoea.algorithms.large_scale.lsmoea_awe import weights as kernels
from distmoea.core.population import Population
from distmoea.core.space import Space
from distmoea.kernels.arrays import Bools, Floats, Ints


@dataclass(eq=False)
class Weighted(Population):
    """`X` stays as it was evaluated, even when its member gets a new base or longer lists."""

    weights: Floats
    counts: Ints  # the length of the list for each class of variables
    base: Ints  # a row of the current base points
    counter: Ints


class Encoding:
    """The classes of variables, each with its own list of weights. Empty ones are left out."""

    def __init__(self, space: Space, classes: list[Ints]) -> None:
        self._space = space
        self.classes = [variables for variables in classes if variables.size]
        self._edges = np.cumsum([0, *map(len, self.classes)])
        self._places = np.concatenate(self.classes).argsort()

    def decode(self, weights: Floats, counts: Ints, bases: Floats, base: Ints) -> Floats:
        return kernels.decode(
            weights, counts, self._edges, self._places, bases, base, self._space.box
        )

    def lined_up(self, members: Weighted, parents: Ints, partners: Ints) -> Floats:
        return kernels.lined_up(members.weights, members.counts, self._edges, parents, partners)

    def in_use(self, counts: Ints) -> Bools:
        """Which columns of the weights belong to lists of these lengths."""
        return np.hstack([np.arange(len(v)) < counts[:, [c]] for c, v in enumerate(self.classes)])

    def extend(self, members: Weighted, row: int, *, end_with_own_variables: bool) -> None:
        """Double the lists of one member, in place, up to a weight a variable.

        The authors' program fills a list that reaches that limit with half the member's own
        variables, scaled to [0, 1]; the paper goes on duplicating.
        """
        for c, variables in enumerate(self.classes):
            count, limit = int(members.counts[row, c]), variables.size
            own = members.weights[row, self._edges[c] : self._edges[c + 1]]
            if end_with_own_variables and 2 * count >= limit:
                offset = (members.X[row] - self._space.lower)[variables]
                own[:] = offset / np.maximum(self._space.span[variables], 1e-300) / 2
            else:
                longer = np.repeat(own[:count], 1 + (np.arange(count) < limit - count))
                own[: longer.size] = longer
            members.counts[row, c] = min(2 * count, limit)
