"""Objects on their way between actors, and into checkpoints.

They travel as bytes, because Ray would hand their arrays back read-only.
"""

import functools
import hashlib
import io
import pickle
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import BuiltinFunctionType, FunctionType
from typing import Any

import ray
from ray.cloudpickle import cloudpickle
from ray.exceptions import RayError, RayTaskError

from distmoea.core.errors import InputError
from distmoea.core.noise import GENERATORS, Noise
from distmoea.core.problem import Problem
from distmoea.core.site import Site

_CACHED: Any = type(functools.cache(len))


class HelperLost(Exception):
    """An actor that a run relies on has died. The run is not to blame."""


class _Packer(ray.cloudpickle.CloudPickler):
    """Notes the random generators and modules that it meets, and the last object that it tried."""

    def __init__(self, buffer: io.BytesIO) -> None:
        super().__init__(buffer)  # type: ignore[no-untyped-call]
        self.generators: list[Any] = []
        self.last_kind: type = object
        self.modules: set[str] = set()

    def persistent_id(self, value: Any) -> str | None:
        return "site" if isinstance(value, Site) else None

    def reducer_override(self, value: Any) -> Any:
        self.last_kind = type(value)
        if isinstance(value, type | FunctionType | BuiltinFunctionType):
            self.modules.add(str(value.__module__))
        if isinstance(value, GENERATORS):
            self.generators.append(value)
        # These pickle by name or hold a lock, which fails for a user's file.
        if isinstance(value, _CACHED) and value.__module__ not in sys.modules:
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, functools.cached_property):
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        return super().reducer_override(value)  # type: ignore[no-untyped-call]


class _Unpacker(pickle.Unpickler):
    site: Site | None = None

    def persistent_load(self, _: Any) -> Site | None:
        return self.site


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Callable[..., Any]:
    return functools.lru_cache(**parameters)(function)


def pack(value: Any, packages: set[str] | None = None) -> bytes:
    """Leaves out the site, and with it the problem's data and the handles of actors.

    The packages that the bytes refer to are added to `packages`.
    """
    packer = _Packer(buffer := io.BytesIO())
    packer.dump(value)  # type: ignore[no-untyped-call]
    if packages is not None:
        packages.update(name.partition(".")[0] for name in packer.modules & sys.modules.keys())
    return buffer.getvalue()


def unpack(packed: bytes, site: Site | None = None) -> Any:
    """The packed object, now at `site`."""
    unpacker = _Unpacker(io.BytesIO(packed))
    unpacker.site = site
    return unpacker.load()


def pack_problem(problem: Problem) -> bytes:
    """The problem with its front, and then the generators that it holds."""
    if not problem.built_in:
        problem.scoring_front  # noqa: B018
    packer = _Packer(buffer := io.BytesIO())
    packer.dump(problem)  # type: ignore[no-untyped-call]
    packer.dump(list(packer.generators))  # type: ignore[no-untyped-call]
    return buffer.getvalue()


def unpack_problem(packed: bytes) -> tuple[Problem, Noise | None]:
    unpacker = _Unpacker(io.BytesIO(packed))
    problem, generators = unpacker.load(), unpacker.load()
    return problem, None if problem.built_in else Noise(generators)


@contextmanager
def by_value(modules: Iterable[str]) -> Iterator[None]:
    """Meanwhile, what these modules define is packed whole, and not as a name to import."""
    added = [
        sys.modules[name] for name in set(modules) - cloudpickle.list_registry_pickle_by_value()
    ]
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)


def require_portable(name: str, value: Any) -> None:
    """Refuse what cannot reach a worker, and say which part of it is to blame."""
    packer = _Packer(buffer := io.BytesIO())
    try:
        packer.dump(value)  # type: ignore[no-untyped-call]
    except Exception as error:
        kind = f"{packer.last_kind.__module__}.{packer.last_kind.__qualname__}"
        raise InputError(
            f"{name} cannot be sent to workers: it holds a {kind} ({error}); create that inside "
            "the function, or in a helper under functools.cache, not beside it"
        ) from None
    try:
        unpack(buffer.getvalue())
    except Exception as error:
        raise InputError(
            f"{name} cannot be sent to workers: unpickling it raises {error!r}; create the object "
            "that does so inside the function"
        ) from None


def fetch(references: Any) -> Any:
    """`ray.get` that tells a lost helper from an error in the code that it ran."""
    try:
        return ray.get(references)
    except RayTaskError as error:
        raise error.cause if isinstance(error.cause, HelperLost) else error from None
    except RayError as error:
        raise HelperLost(str(error)) from None


@functools.cache
def code_digest() -> str:
    """Equal only where the same distmoea is installed."""
    package = Path(__file__).parent.parent
    # A wheel has examples that a clone keeps elsewhere.
    sources = sorted({*package.rglob("*.py")} - {*package.glob("shipped/**/*.py")})
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
