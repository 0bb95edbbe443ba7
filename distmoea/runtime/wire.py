"""Objects on their way between actors, and into checkpoints.

They travel as bytes, because Ray would hand their arrays back read-only.
"""

import hashlib
import io
import pickle
from functools import cache
from pathlib import Path
from typing import Any

import ray
from ray import cloudpickle
from ray.exceptions import RayError, RayTaskError

import distmoea
from distmoea.core.site import Site


class HelperLost(Exception):
    """An actor that a run relies on has died. The run is not to blame."""


class _Packer(cloudpickle.CloudPickler):
    def persistent_id(self, value: Any) -> str | None:
        return "site" if isinstance(value, Site) else None


def pack(value: Any) -> bytes:
    """Leaves out the site, and with it the problem's data and the handles of actors."""
    buffer = io.BytesIO()
    _Packer(buffer).dump(value)  # type: ignore[no-untyped-call]
    return buffer.getvalue()


def unpack(packed: bytes, site: Site | None = None) -> Any:
    """The packed object, now at `site`."""

    class Unpacker(pickle.Unpickler):
        def persistent_load(self, _: Any) -> Site | None:
            return site

    return Unpacker(io.BytesIO(packed)).load()


def fetch(references: Any) -> Any:
    """`ray.get` that tells a lost helper from an error in the code that it ran."""
    try:
        return ray.get(references)
    except RayTaskError as error:
        raise error.cause if isinstance(error.cause, HelperLost) else error from None
    except RayError as error:
        raise HelperLost(str(error)) from None


@cache
def code_digest() -> str:
    """Equal only where the same distmoea is installed."""
    sources = sorted(Path(distmoea.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
