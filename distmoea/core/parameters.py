"""Typed, validated and documented settings of algorithms, problems and jobs."""

import os
import reprlib
from collections.abc import Mapping
from typing import Any, Self

import pydantic

from distmoea.core.errors import InputError, unknown_name


class ParameterError(InputError):
    """Settings are wrong. `faults` has a message for each key, or under None for a combination."""

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.faults = {key: message}

    @classmethod
    def of(cls, faults: dict[str | None, str]) -> Self:
        error = cls("\n".join(faults.values()))
        error.faults = faults
        return error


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
            errors, faults = error.errors(), dict[str | None, str]()
            # A misspelt key also makes the right one missing; the misspelling is the cause.
            for found in [one for one in errors if one["type"] != "missing"] or errors:
                key = str(found["loc"][0]) if found["loc"] else None
                reason = found["msg"].removeprefix("Value error, ").removeprefix("Input ")
                if found["type"] in ("extra_forbidden", "invalid_key"):
                    reason = unknown_name("key", key, cls.model_fields)
                elif found["type"] == "missing":
                    reason = f"{key} is required"
                elif key:
                    reason = f"{key} {reason}, not {reprlib.repr(found['input'])}"
                faults.setdefault(key, f"{owner}: {reason}" if owner else reason)
            raise ParameterError.of(faults) from None


def setting(default: Any, description: str, **limits: Any) -> Any:
    """A field of a `Parameters` record. `limits` are pydantic's: `gt`, `ge`, `lt`, `le`."""
    return pydantic.Field(default, description=description, **limits)
