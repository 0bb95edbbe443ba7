"""What distmoea raises and warns of."""

import difflib
import re
from collections.abc import Iterable
from typing import Any

_PLATEMO = {
    "n": "population, a key of the job",
    "m": "n_obj, beside a problem's name",
    "d": "n_var, beside a problem's name",
    "maxfe": "evaluations, a key of the job",
    "maxruntime": "seconds, a key of the job",
    "run": "seeds, a key of the job",
    "runs": "seeds, a key of the job",
}


class InputError(ValueError):
    """Something the user gave is wrong. The message names the cause and the fix."""


class ObjectiveError(InputError):
    """The user's own function raised an exception or returned the wrong thing.

    If it comes from `minimize`, `result` is the best that was found before.
    """

    result: Any = None


class RunWarning(UserWarning):
    """A run's result may not be what its settings suggest."""


def plain_name(name: str) -> str:
    """A name without case and punctuation, as names are compared."""
    return re.sub(r"[\W_]", "", name.casefold())


def unknown_name(kind: str, name: object, known: Iterable[str]) -> str:
    """A message that offers the nearest valid name, or else all of them."""
    by_plain = {plain_name(option): option for option in known}
    if kind == "key" and (plain := plain_name(str(name))) in _PLATEMO.keys() - by_plain.keys():
        return f"unknown key {name!r}; PlatEMO's {name} is our {_PLATEMO[plain]}"
    nearest = difflib.get_close_matches(plain_name(str(name)), by_plain, n=1, cutoff=0.5)
    if nearest:
        return f"unknown {kind} {name!r}; did you mean {by_plain[nearest[0]]!r}?"
    if not by_plain:
        return f"unknown {kind} {name!r}; there are none to set"
    return f"unknown {kind} {name!r}; choose from {', '.join(by_plain.values())}"
