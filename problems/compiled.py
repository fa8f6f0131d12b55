"""How every kernel is compiled: cached on disk, and free of the GIL so threads can share work."""

import functools
import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough to vectorise sums, while NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


def kernel(function: Function) -> Function:
    return _compile(function)


def inlined(function: Function) -> Function:
    """A helper that is pasted into its callers, which saves counting references to its arrays."""
    return _compile(function, inline="always")


def lean(function: Function) -> Function:
    """A kernel or helper that makes no array, and so need not count references to any.

    Counting them takes most of the time where small functions pass named tuples of arrays around.
    """
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Any, **options: Any) -> Any:
    # Numba's cache misses edits to a callee in another file, but it does go by this name.
    function.__qualname__ += "_" + _digest_of_imports(function)
    options.update(nogil=True, fastmath=_FAST_MATH, error_model="numpy")
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere to write a cache
        return numba.njit(**options)(function)


def _digest_of_imports(function: Any) -> str:
    """A digest of our modules that the function's own module has imported names from."""
    digest = hashlib.sha256()
    for value in function.__globals__.values():
        module = getattr(value, "__module__", None) or ""
        if module.startswith("crossdock.") and module != function.__module__:
            # A kernel's name carries the digest of its own imports, so edits count at any depth.
            digest.update(_source(module) + getattr(value, "__qualname__", "").encode())
    return digest.hexdigest()[:8]


@functools.cache
def _source(module: str) -> bytes:
    return hashlib.sha256(Path(str(sys.modules[module].__file__)).read_bytes()).digest()
