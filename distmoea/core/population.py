"""Evaluated solutions, one array row each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Self, TypeVar

import numpy as np

from distmoea.core.sparse import SparseRows, stacked
from distmoea.kernels import rows, sorting, threads
from distmoea.kernels.arrays import Array, Bools, Floats, Ints

Members = TypeVar("Members", bound="Population")


@dataclass(eq=False)
class Population:
    """Repaired vectors `X`, their objectives `F` and their summed constraint violations.

    A subclass adds fields, such as masks or velocities, that travel with their rows. `X` is
    `SparseRows` only for a method that has asked for them to be evaluated.
    """

    X: Floats
    F: Floats
    violation: Floats

    @classmethod
    def of(cls, points: "Population") -> "Population":
        """Solutions from elsewhere, with what a subclass adds to them if it can tell."""
        return points

    @staticmethod
    def empty(n_var: int, n_obj: int) -> "Population":
        return Population(np.empty((0, n_var)), np.empty((0, n_obj)), np.empty(0))

    def __len__(self) -> int:
        return len(self.F)

    def __add__(self, other: Self) -> "Pool[Self]":
        return Pool((self, other))

    def take(self, indices: Ints | Bools) -> Self:
        """A copy of the chosen rows."""
        return type(self)(**{name: field[indices] for name, field in vars(self).items()})

    def copy(self) -> Self:
        return self.take(np.arange(len(self)))

    def put(self, slots: Ints, source: Self, indices: Ints) -> None:
        """Overwrite the rows `slots`, in place, with the rows `indices` of `source`."""
        for name, field in vars(self).items():
            _copy_rows(field, slots, getattr(source, name), indices)

    def fronts(self) -> Ints:
        """The non-dominated front of each row, from 1; infeasible rows come last."""
        return sorting.front_numbers(self.F, self.violation, False)

    def dominates(self, other: "Population") -> Bools:
        """Whether each row beats the same row of `other`."""
        return sorting.dominates(self.F, self.violation, other.F, other.violation)

    def absorbing(self, newcomers: Self) -> Self:
        """A copy in which those of `newcomers` that rank higher take the rows of the lowest."""
        pool, merged = self + newcomers, self.copy()
        survivors, _ = sorting.crowding_survivors(pool.F, pool.fronts(), len(self))
        slots, entrants, _ = rows.vacancies(survivors, len(self))
        merged.put(slots, newcomers, entrants)
        return merged

    def plain(self) -> "Population":
        """The same rows without the fields of a subclass."""
        return Population(self.X, self.F, self.violation)


class Pool(Generic[Members]):
    """Populations listed one after another, to choose from. Only chosen rows are ever copied."""

    def __init__(self, parts: tuple[Members, ...]) -> None:
        self._parts = parts
        self.F: Floats = np.concatenate([part.F for part in parts])
        self.violation: Floats = np.concatenate([part.violation for part in parts])

    def __len__(self) -> int:
        return len(self.F)

    def __add__(self, other: Members) -> "Pool[Members]":
        return Pool((*self._parts, other))

    def fronts(self) -> Ints:
        return sorting.front_numbers(self.F, self.violation, False)

    def take(self, indices: Ints) -> Members:
        first = self._parts[0]
        for part in self._parts:
            if isinstance(part.X, SparseRows):
                X = stacked([part.X for part in self._parts])
                return type(first)(X[indices], self.F[indices], self.violation[indices])
        chosen = type(first)(
            **{
                name: np.empty((indices.size, *field.shape[1:]), field.dtype)
                for name, field in vars(first).items()
            }
        )
        fill(chosen, np.arange(indices.size), self._parts, indices)
        return chosen

    def copy(self) -> Members:
        return self.take(np.arange(len(self)))


def fill(target: Members, slots: Ints, parts: Sequence[Members], indices: Ints) -> None:
    """Overwrite the rows `slots` of `target` with the rows `indices` of `parts` listed together."""
    if len(parts) == 1:
        target.put(slots, parts[0], indices)
        return
    for part in parts:
        inside = (indices >= 0) & (indices < len(part))
        target.put(slots[inside], part, indices[inside])
        indices = indices - len(part)


def _copy_rows(target: Array, slots: Ints, source: Array, indices: Ints) -> None:
    if target.ndim == 1:
        target[slots] = source[indices]
    elif threads.team.size > 1:
        threads.in_parts(
            lambda part: rows.copy_rows(target, slots[part], source, indices[part]),
            slots.size,
            slots.size * target.shape[1],
        )
    else:
        rows.copy_rows(target, slots, source, indices)
