"""What the user calls the objectives, and which of them are to be large."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from distmoea.core.errors import InputError
from distmoea.kernels.arrays import Floats


@dataclass(frozen=True)
class Objectives:
    """Inside a run everything is minimised, so what is to be maximised is negated there."""

    names: tuple[str, ...]
    maximize: tuple[bool, ...]

    @classmethod
    def checked(cls, n_obj: int, names: Any = None, maximize: Any = False) -> Self:
        flags = np.asarray(False if maximize is None else maximize, object)
        if flags.shape not in ((), (n_obj,)) or not all(
            isinstance(flag, bool | np.bool_) for flag in flags.flat
        ):
            example = [False] * (n_obj - 1) + [True]
            raise InputError(f"give maximize as True or False for each objective, as in {example}")
        texts = (
            numbered("f", n_obj) if names is None else list(np.atleast_1d(np.array(names, object)))
        )
        if not all(isinstance(text, str) and text.strip() for text in texts) or not (
            len(texts) == len(set(texts)) == n_obj
        ):
            raise InputError(f"give names as a list of {n_obj} different texts, not {names!r}")
        return cls(tuple(map(str, texts)), tuple(map(bool, np.broadcast_to(flags, n_obj))))

    @property
    def are_named(self) -> bool:
        return list(self.names) != numbered("f", len(self.names))

    @property
    def titles(self) -> list[str]:
        """For the axes of plots."""
        both = zip(self.names, self.maximize, strict=True)
        return [name + " (maximised)" * is_maximised for name, is_maximised in both]

    def flipped(self, F: Floats) -> Floats:
        """From the user's signs to those that are minimised, or back."""
        return np.where(self.maximize, -F, F) if any(self.maximize) else F


def numbered(letter: str, count: int) -> list[str]:
    return [f"{letter}{number}" for number in range(1, count + 1)]


def column_names(
    objectives: Sequence[str], n_var: int, variables: Sequence[str] | None = None
) -> list[str]:
    """Of a table of solutions. The variables give way if an objective has taken such a name."""
    letter, names = "x", variables or numbered("x", n_var)
    while not set(objectives).isdisjoint(names):
        letter += "_"
        names = [letter + name for name in variables or numbered("", n_var)]
    return [*objectives, *names]
