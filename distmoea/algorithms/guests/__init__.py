"""Other libraries' optimisers, run through our evaluator. Each library is an optional extra."""

import importlib
from importlib.util import find_spec
from typing import Any

from distmoea.core.algorithm import Algorithm
from distmoea.core.errors import InputError

LIBRARIES = ("pymoo", "optuna")


def is_name(name: str) -> bool:
    library, colon, _ = name.partition(":")
    return bool(colon) and library.strip().lower() in LIBRARIES


def named(name: str, params: dict[str, Any]) -> Algorithm:
    """As in pymoo:NSGA2. `params` go to that class."""
    library, _, member = name.partition(":")
    return _adapter(library.strip().lower()).named(member.strip(), params)


def adopted(given: Any) -> Algorithm | None:
    """None unless `given` is one of pymoo's algorithms."""
    is_pymoos = any(kind.__module__ == "pymoo.core.algorithm" for kind in type(given).__mro__)
    return _adapter("pymoo").adopted(given) if is_pymoos else None


def _adapter(library: str) -> Any:
    if find_spec(library) is None:
        raise InputError(f"{library} is not installed; on every node, run: pip install {library}")
    return importlib.import_module(f"{__name__}.from_{library}")
