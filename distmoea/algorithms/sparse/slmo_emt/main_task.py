"""The main task: it searches both layers whole, learns from the others, and is the result."""

from collections.abc import Sequence

import numpy as np

from distmoea.algorithms.operators.survival import Elite
from distmoea.algorithms.operators.two_layer import (
    TwoLayer,
    evaluate_layers,
    mutate_layers,
    one_point_children,
    thinly_spread_start,
)
from distmoea.algorithms.sparse.slmo_emt import transfer
from distmoea.algorithms.sparse.slmo_emt.messages import (
    Knowledge,
    MaskBrief,
    MaskKnowledge,
    RealBrief,
)
from distmoea.algorithms.sparse.slmo_emt.parameters import EmtParameters
from distmoea.core.member import Member
from distmoea.core.population import Population
from distmoea.kernels import distances, masks, random, rows, threads
from distmoea.kernels.arrays import Array, Bools, Floats, Ints


class MainTask(Member):
    def __init__(self, params: EmtParameters) -> None:
        self.params = params

    def start(self) -> None:
        self.elite = Elite(thinly_spread_start(self), self.size)

    def evolve(self, knowledge: Sequence[Knowledge], probabilities: Floats) -> list[float]:
        """Algorithm 4, then survival. Returns the survival rate of each task's children."""
        take_turns = self.params.variant != "P"
        sources = transfer.choose_sources(self.size, probabilities, take_turns, self.rng.key())
        pupils = [(sources == task).nonzero()[0] for task in range(len(knowledge))]
        parents = self.rng.integers(len(self.elite), size=(2, self.size))
        for told, children in zip(knowledge, pupils, strict=True):
            # Crossed with itself, a receiver is copied.
            parents[:, children] = self._receivers(told, children.size)
        members, box = self.elite.members, self.space.box
        values, mask = one_point_children(
            members.values, members.mask, parents.ravel(), box, self.rng
        )
        for told, children in zip(knowledge, pupils, strict=True):
            self._transfer(told, values, mask, children)
        survived = self._try_out(*mutate_layers(values, mask, box, self.rng), ordinary=sources < 0)
        return [np.count_nonzero(survived[children]) / max(children.size, 1) for children in pupils]

    def solutions(self) -> Population:
        return self.elite.members

    def welcome(self, migrants: TwoLayer) -> None:
        self.elite.admit(migrants)

    def mask_brief(self) -> MaskBrief:
        leaders = self.elite.leaders()
        chosen = leaders[self.rng.integers(leaders.size)]
        return MaskBrief(self._sparsity(leaders), self.elite.members.values[chosen].copy())

    def real_brief(self) -> RealBrief:
        leaders, members = self.elite.leaders(), self.elite.members
        chosen = leaders[self.rng.integers(leaders.size)]
        least, greatest = rows.column_ranges(members.values, leaders)
        return RealBrief(self._sparsity(leaders), members.mask[chosen].copy(), least, greatest)

    def _sparsity(self, leaders: Ints) -> Floats:
        return 1 - masks.column_counts(self.elite.members.mask, leaders) / leaders.size

    def _try_out(self, values: Floats, mask: Bools, ordinary: Bools) -> Bools:
        """Evaluate the children, and tell which survive. The `ordinary` ones had no transfer."""
        return self.elite.admit(evaluate_layers(self, values, mask))

    def _receivers(self, told: Knowledge, count: int) -> Ints:
        """A roulette wheel on similarity to the task's fixed layer (equations 5 and 6)."""
        members, span = self.elite.members, self.space.span
        if self.params.variant == "KN" or count == 0:
            gaps = np.zeros(len(members))
        elif isinstance(told, MaskKnowledge):
            squares = threads.by_rows(distances.squared_distances_to, members.values, told.values)
            gaps = np.sqrt(squares / (np.square(span).sum() or 1.0))
        else:
            gaps = threads.by_rows(distances.hamming_distances_to, members.mask, told.mask)
            gaps /= span.size
        return random.roulette(1 - gaps, count, self.rng.key())

    def _transfer(self, told: Knowledge, values: Floats, mask: Bools, children: Ints) -> None:
        if self.params.variant == "KU":
            self._cross_with_donors(told, values, mask, children)
        elif isinstance(told, MaskKnowledge):
            overwrite = self.params.mask_transfer == "copy"
            transfer.transfer_bits(
                mask, children, told.donors, told.scope, overwrite, self.rng.key()
            )
        else:
            transfer.transfer_values(
                values, mask, children, told.donors, told.columns, self.space.span, self.rng.key()
            )

    def _cross_with_donors(
        self, told: Knowledge, values: Floats, mask: Bools, children: Ints
    ) -> None:
        donors: Array = told.donors[self.rng.integers(len(told.donors), size=children.size)]
        if isinstance(told, MaskKnowledge):
            their_values, their_mask = np.broadcast_to(told.values, donors.shape), donors
        else:
            their_values, their_mask = donors, np.broadcast_to(told.mask, donors.shape)
        values[children], mask[children] = one_point_children(
            np.vstack([values[children], their_values]),
            np.vstack([mask[children], their_mask]),
            np.arange(2 * children.size),
            self.space.box,
            self.rng,
        )
