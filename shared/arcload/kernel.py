"""The decorator that compiles a kernel, and the place where compiled kernels are kept."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

# A kernel never allocates, so it can do without reference counts, which would cost more than its work.
OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}


def _cache_folder() -> Path:
    """One folder for each state of the sources: numba does not notice when only a callee's file changes."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        if b"arcload.kernel" in (text := source.read_bytes()) or b"NamedTuple" in text:
            digest.update(text)
    home = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(home, "arcload", digest.hexdigest()[:16])


CACHE = _cache_folder()


def _compile(function: F, **options: Any) -> F:
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE)
    try:
        return cast(F, numba.njit(cache=True, **OPTIONS, **options)(function))
    except RuntimeError:  # Nowhere is writable.
        return cast(F, numba.njit(**OPTIONS, **options)(function))
    finally:
        numba.config.CACHE_DIR = usual


def kernel(function: F) -> F:
    """Compile a function of arrays and numbers."""
    return _compile(function)


def inline(function: F) -> F:
    """Compile a small kernel into its callers, which spares copying its arguments."""
    return _compile(function, forceinline=True)


def is_compiled(function: Callable[..., Any]) -> bool:
    """Whether a call will start at once, from memory or from the cache."""
    compiled = cast(Any, function)
    return bool(compiled.signatures) or any(Path(compiled.stats.cache_path or CACHE).glob(f"*.{function.__name__}-*"))
