"""Gathering a job's mistakes, so that one message can name them all."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from distmoea.core.errors import InputError
from distmoea.core.parameters import ParameterError
from distmoea.study.source import Place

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
            in_order = sorted(self._messages, key=_line)
            raise InputError("\n  ".join([f"{len(in_order)} mistakes:", *in_order]))
        for message in self._messages:
            raise InputError(message) from None


def _line(message: str) -> int:
    return int(found[1]) if (found := re.search(r":(\d+): ", message)) else 0


def _faults(error: InputError) -> dict[str | None, str]:
    return error.faults if isinstance(error, ParameterError) else {None: str(error)}
