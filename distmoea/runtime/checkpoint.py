"""A run as bytes, under a header that names all that is needed to open them.

Bytecode from another Python crashes the process that runs it, so the header is checked first.
"""

import importlib
import json
import platform
import sys
import zlib
from contextlib import suppress
from functools import cache
from importlib import metadata

from distmoea.core.run import Run
from distmoea.core.site import Site
from distmoea.runtime.wire import code_digest, pack, unpack

# These decide results or the form of a pickle, whether or not the run holds objects of theirs.
_ALWAYS = {"distmoea", "python", "numba", "numpy", "pydantic", "ray", "scipy"}


class Unusable(Exception):
    """The run has to start afresh."""


def save(run: Run) -> bytes:
    packages = set(_ALWAYS)
    state = pack(run, packages)
    versions = {name: _version(name) for name in sorted(packages - sys.stdlib_module_names)}
    return json.dumps({"versions": versions, "crc": zlib.crc32(state)}).encode() + b"\n" + state


def restore(checkpoint: bytes, site: Site) -> Run:
    line, _, state = checkpoint.partition(b"\n")
    try:
        header = json.loads(line)
        versions, is_whole = dict(header["versions"]), header["crc"] == zlib.crc32(state)
    except (ValueError, KeyError, TypeError):
        raise Unusable("is damaged, or from another version of distmoea") from None
    for name, version in versions.items():
        if version != _version(name):
            raise Unusable(f"was written with {name} {version}, and this is {_version(name)}")
    if not is_whole:
        raise Unusable("is damaged")
    try:
        return unpack(state, site)
    except Exception as error:
        raise Unusable(f"does not open ({error!r})") from None


@cache
def _version(package: str) -> str | None:
    if package == "python":
        return f"{platform.python_version()} ({sys.implementation.name})"
    if package == "distmoea":
        return code_digest()
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(package)
    with suppress(ImportError, AttributeError):
        return str(importlib.import_module(package).__version__)
    return None
