"""The decorators that compile a kernel, and the place where compiled kernels are kept."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# A kernel never allocates, so it needs no reference counts, which would cost more than its work.
OPTIONS = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "fastmath": {"nnan", "nsz", "arcp"},
}
READ_BY_KERNELS = ("arrays.py", "network.py", "solution.py", "parameters.py")


def _cache_folder() -> Path:
    """One folder for each state of the sources: numba misses a change in a callee's file."""
    digest = hashlib.sha256(b"checked" if numba.config.BOUNDSCHECK else b"")
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        text = source.read_bytes()
        if b"arcload.problem.kernel" in text or source.name in READ_BY_KERNELS:
            digest.update(text)
    home = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    usual = os.path.expanduser("~/.cache")  # noqa: PTH111, since Path's raises where there is no home
    return Path(home or usual, "arcload", digest.hexdigest()[:16])


CACHE = _cache_folder()


def kernel(function: F) -> F:
    """Compile a function of arrays and numbers, for Python to call."""
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(CACHE)
    try:
        return cast(F, numba.njit(cache=True, **OPTIONS)(function))
    except RuntimeError:  # Nowhere is writable.
        return cast(F, numba.njit(**OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual


def helper(function: F) -> F:
    """Let kernels call a function. Python calls it uncompiled, so no entry point is compiled."""
    return cast(F, register_jitable(**OPTIONS)(function))


def inline(function: F) -> F:
    """A helper that is compiled into its callers, which spares copying its arguments."""
    return cast(F, register_jitable(**OPTIONS, forceinline=True)(function))


@inline
def as_index(number: int) -> int:
    """A number that is not negative. Once the compiler knows, each array access saves that test."""
    return number & 0x7FFF_FFFF


def compiled_so_far() -> int:
    """How many kernels are in the cache."""
    return sum(1 for _ in CACHE.glob("*/*.nbi"))


def is_compiled(function: Callable[..., Any]) -> bool:
    """Whether a call will start at once: from memory, from the cache, or with the compiler off."""
    compiled = cast(Any, function)
    if numba.config.DISABLE_JIT or compiled.signatures:
        return True
    return any(Path(compiled.stats.cache_path or CACHE).glob(f"*.{function.__name__}-*"))
