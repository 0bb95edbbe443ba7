"""Gathering a job's mistakes, so that one message can name them all."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from distmoea.core.errors import InputError
from distmoea.core.parameters import ParameterError
from distmoea.study.source import Place

# A sweep repeats its mistake at every point, and need not be walked to its end.
_MOST_ERRORS = 20

Made = TypeVar("Made")


class Mistakes:
    def __init__(self, where: Callable[[Place, str | None], str]) -> None:
        self._where, self.places = where, Counter[Place]()
        self._messages: dict[str, None] = {}

    @contextmanager
    def at(self, *place: str | int) -> Iterator[None]:
        """An input error inside is noted with its place, and ends only this block."""
        try:
            yield
        except InputError as error:
            self.note(error, *place)

    def note(self, error: InputError, *place: str | int) -> None:
        for key, message in _faults(error).items():
            self._messages[f"{self._where(place, key)}: {message}"] = None
        self.places[place] += 1

    def is_enough(self, *place: str | int) -> bool:
        return self.places[place] >= _MOST_ERRORS

    def tried(
        self, make: Callable[[dict[str, Any]], Made], given: dict[str, Any], *place: str | int
    ) -> Made | None:
        """`make(given)`. A key that it objects to is noted and left out, to check the rest."""
        rest = given
        while True:
            try:
                return make(rest)
            except InputError as error:
                keys = _faults(error).keys()
                if rest is given or keys <= rest.keys():  # else it may follow from the leaving out
                    self.note(error, *place)
                if not keys <= rest.keys():
                    return None
                rest = {key: value for key, value in rest.items() if key not in keys}

    def raise_any(self) -> None:
        if len(self._messages) > 1:
            raise InputError("\n  ".join([f"{len(self._messages)} mistakes:", *self._messages]))
        for message in self._messages:
            raise InputError(message) from None


def _faults(error: InputError) -> dict[str | None, str]:
    return error.faults if isinstance(error, ParameterError) else {None: str(error)}
