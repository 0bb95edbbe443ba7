"""Looking classes up by name, importing only the one that is asked for."""

import importlib
from collections.abc import Mapping
from typing import Generic, TypeVar

from distmoea.core.errors import InputError, plain_name, unknown_name

Entry = TypeVar("Entry")


class Registry(Generic[Entry]):
    """Names, each for a "module:Class" below `package`, matched without case or punctuation."""

    def __init__(
        self,
        kind: str,
        package: str,
        locations: Mapping[str, str],
        spellings: Mapping[str, str] | None = None,
    ) -> None:
        self._kind, self._package, self.locations = kind, package, locations
        names = {name: name for name in locations} | dict(spellings or {})
        self._by_plain = {plain_name(spelling): name for spelling, name in names.items()}

    def __contains__(self, name: str) -> bool:
        return plain_name(name) in self._by_plain

    def names(self) -> list[str]:
        return list(self.locations)

    def __getitem__(self, name: str) -> type[Entry]:
        if not isinstance(name, str) or name not in self:
            raise InputError(unknown_name(self._kind, name, self.locations))
        module, attribute = self.locations[self._by_plain[plain_name(name)]].split(":")
        return getattr(importlib.import_module(f"{self._package}.{module}"), attribute)
