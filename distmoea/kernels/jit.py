"""The two decorators that every kernel is compiled with."""

import gc
import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from distmoea.kernels import cache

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
    "smop_terms",
)


def _shared_version() -> str:
    # numba notices a change in a kernel's own file, but not in the files that it calls.
    here = Path(__file__).parent
    sources = b"".join((here / f"{module}.py").read_bytes() for module in SHARED_MODULES)
    return hashlib.sha256(sources).hexdigest()[:12]


# The numpy error model has no division checks, which would stop loops from vectorising.
_OPTIONS: Any = {"error_model": "numpy", "no_cfunc_wrapper": True}
_CONFIG: Any = numba.config
_CACHE_FOLDER = cache.cache_folder(f"kernels-{_shared_version()}", _CONFIG.CACHE_DIR)


class _Uncollected(event.Listener):
    """The compiler makes millions of objects, and would spend a sixth of its time collecting."""

    def __init__(self) -> None:
        self._were_collecting: list[bool] = []

    def on_start(self, _: Any) -> None:
        self._were_collecting.append(gc.isenabled())
        gc.disable()

    def on_end(self, _: Any) -> None:
        if self._were_collecting and self._were_collecting.pop():
            gc.enable()


event.register("numba:compile", _Uncollected())


def kernel(function: Function) -> Function:
    """Compile on first use and, if there is a place, keep the machine code for later processes."""
    compiled: Any = numba.njit(**_OPTIONS, nogil=True)(function)
    if _CACHE_FOLDER and not _CONFIG.DISABLE_JIT:
        users_settings = _CONFIG.CACHE_DIR, _CONFIG.CACHE_LOCATOR_CLASSES
        _CONFIG.CACHE_DIR = str(_CACHE_FOLDER)
        # The folders that numba would fall back on ignore changes in the shared modules.
        _CONFIG.CACHE_LOCATOR_CLASSES = "UserProvidedCacheLocator"
        try:
            with suppress(RuntimeError):  # numba cannot write there after all
                compiled.enable_caching()
        finally:
            _CONFIG.CACHE_DIR, _CONFIG.CACHE_LOCATOR_CLASSES = users_settings
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A helper that only kernels call. It is merged into their loops, so they still vectorise."""
    options: Any = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(**options)(function))
