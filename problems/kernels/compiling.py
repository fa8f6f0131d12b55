"""How every kernel is compiled: cached on disk, and free of the GIL so threads can share work."""

import functools
import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache
from numba.core.ccallback import CFunc

from ...tables.errors import InputError
from .helpers import register_helper
from .pipeline import KernelCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    # Enough to vectorise sums, while NaN and infinity keep their meaning.
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python or other kernels call."""
    return _compile(function)


def nonallocating(function: Function) -> Function:
    """A kernel that makes no array, and so need not count references to any.

    Counting them takes most of the time where small functions pass named tuples of arrays around.
    """
    return _compile(function, _nrt=False, forceinline=True)


def helper(function: Function) -> Function:
    """A nonallocating function that only kernels call.

    A way in from Python would double its compiling. It reads a named tuple by its fields' names.
    """
    register_helper(_stamped(function), _OPTIONS | {"_nrt": False, "forceinline": True})
    return function


def allocating_helper(function: Function) -> Function:
    """A helper that makes an array, or calls something that does."""
    register_helper(_stamped(function), _OPTIONS | {"forceinline": True})
    return function


def specialised(template: Function, name: str, **parts: Any) -> Function:
    """A copy of a function in which these global names stand for `parts`.

    Numba cannot cache a kernel that takes other kernels as arguments, but it caches such a copy,
    under `name`.
    """
    copy: Any = FunctionType(template.__code__, template.__globals__ | parts)
    copy.__qualname__ = f"{template.__qualname__}_{name}"
    return copy


def c_function(function: Any, is_cached: bool) -> Any:
    """Compile a function that takes an address and returns a number, to be called as C's are."""
    compiled = CFunc(_stamped(function), ((numba.int64,), numba.int64), {}, {})
    if is_cached:
        with suppress(RuntimeError):  # nowhere to write a cache
            compiled._cache = _SharedCache(function)
    compiled.compile()
    return compiled


def cache_folder() -> Path:
    """The folder under which compiled code is kept.

    Raises:
        InputError: None can be written.
    """
    try:
        here = Path(FunctionCache(kernel).cache_path)
    except RuntimeError:
        raise InputError(
            "there is no folder in which compiled code can be kept. Set NUMBA_CACHE_DIR to one "
            "that can be written."
        ) from None
    return here.parents[2] if here.name == "__pycache__" else here.parent


def _compile(function: Any, **options: Any) -> Any:
    dispatcher = numba.njit(**_OPTIONS, **options, pipeline_class=KernelCompiler)(
        _stamped(function)
    )
    if dispatcher is not function:  # as it is under NUMBA_DISABLE_JIT
        with suppress(RuntimeError):  # nowhere to write a cache
            dispatcher._cache = _SharedCache(function)
    return dispatcher


class _SharedCache(FunctionCache):
    """Numba numbers its files with no lock, so two processes could swap two signatures' code."""

    def save_overload(self, signature: Any, compiled: Any) -> None:
        from filelock import FileLock

        # The index names each class, and a process without the user's module could not read it.
        if any(map(_has_foreign_class, getattr(signature, "args", signature))):
            return
        # A cache that cannot be written, as on a full disk, must not stop the solve.
        with suppress(OSError), FileLock(Path(self.cache_path, "saving.lock"), timeout=10):
            super().save_overload(signature, compiled)


def _has_foreign_class(numba_type: Any) -> bool:
    if not isinstance(numba_type, numba.types.BaseTuple):
        return False
    named = getattr(numba_type, "instance_class", None)
    is_foreign = named is not None and not named.__module__.startswith("crossdock.")
    return is_foreign or any(map(_has_foreign_class, numba_type))


def _stamped(function: Any) -> Any:
    # Numba's cache misses edits to a callee in another file, but it does go by this name.
    function.__qualname__ += "_" + _digest_of_imports(function)
    return function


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
