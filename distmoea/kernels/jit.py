"""The two decorators that every kernel is compiled with."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# The only kernel modules that other kernel modules may call.
SHARED_MODULES = (
    "jit",
    "intrinsics",
    "vecmath",
    "random",
    "sorting",
    "ranks",
    "variation",
    "masks",
)


def _cache_folder() -> str:
    # numba notices a change in a kernel's own file, but not in the files that it calls.
    here = Path(__file__).parent
    sources = b"".join((here / f"{module}.py").read_bytes() for module in SHARED_MODULES)
    root = Path(numba.config.CACHE_DIR or here / "__pycache__")  # type: ignore[attr-defined]
    return str(root / hashlib.sha256(sources).hexdigest()[:12])


_CACHE_FOLDER = _cache_folder()


def kernel(function: Function) -> Function:
    """Compile on first use and keep the machine code on disk for later processes."""
    config: Any = numba.config
    users_folder, config.CACHE_DIR = config.CACHE_DIR, _CACHE_FOLDER
    try:
        # The numpy error model has no division checks, which would stop loops from vectorising.
        return cast(Function, numba.njit(cache=True, error_model="numpy", nogil=True)(function))
    finally:
        config.CACHE_DIR = users_folder


def inlined(function: Function) -> Function:
    """A helper that only kernels call. It is merged into their loops, so they still vectorise."""
    options: Any = {"error_model": "numpy", "forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(**options)(function))
