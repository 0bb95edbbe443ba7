"""Typed, validated and documented settings of algorithms, problems and jobs."""

import os
import reprlib
from collections.abc import Mapping
from typing import Any, Self

import pydantic

from distmoea.core.errors import InputError, unknown_name


class ParameterError(InputError):
    """One setting is wrong. `key` is its name, or None if it is the combination."""

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


class Parameters(pydantic.BaseModel):
    """A record of settings. Subclasses declare each with `setting`."""

    model_config = pydantic.ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True
    )

    @pydantic.field_validator("*", mode="before")
    @classmethod
    def _plain_number(cls, value: Any) -> Any:
        # 1e5 and numpy's scalars are fine wherever a whole number is, and a path as text.
        value = os.fspath(value) if isinstance(value, os.PathLike) else value
        value = value.item() if getattr(value, "shape", None) == () else value
        return int(value) if isinstance(value, float) and value.is_integer() else value

    @classmethod
    def checked(cls, owner: str, values: Mapping[str, Any]) -> Self:
        """Validate `values`, naming `owner` in any error."""
        try:
            return cls.model_validate(dict(values))
        except pydantic.ValidationError as error:
            # A misspelt key also makes the right one missing; the misspelling is the cause.
            first = min(error.errors(), key=lambda found: found["type"] == "missing")
            key = str(first["loc"][0]) if first["loc"] else None
            reason = first["msg"].removeprefix("Value error, ").removeprefix("Input ")
            if first["type"] in ("extra_forbidden", "invalid_key"):
                reason = unknown_name("key", key, cls.model_fields)
            elif first["type"] == "missing":
                reason = f"{key} is required"
            elif key:
                reason = f"{key} {reason}, not {reprlib.repr(first['input'])}"
            raise ParameterError(f"{owner}: {reason}" if owner else reason, key) from None


def setting(default: Any, description: str, **limits: Any) -> Any:
    """A field of a `Parameters` record. `limits` are pydantic's: `gt`, `ge`, `lt`, `le`."""
    return pydantic.Field(default, description=description, **limits)
