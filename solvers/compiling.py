"""The one way to declare a compiled kernel.

numba's own cache notices changes only in the file that holds a function, not in the files it
calls. Each solver therefore caches in a folder named after a hash of all its sources.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_SHARED = Path(__file__).parent


@cache
def _cache_folder(solver: Path) -> str | None:
    """Where the kernels of one solver are cached, or None when nothing can be written."""
    root = os.environ.get("NUMBA_CACHE_DIR")
    if not root:
        return None
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    own = solver.rglob("*.py") if solver != _SHARED else ()
    for source in sorted([*own, _SHARED / "compiling.py", _SHARED / "rng.py"]):
        digest.update(source.read_bytes())
    folder = Path(root) / f"{solver.name}-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


def _compile(function: Function, **options: Any) -> Function:
    parts = Path(function.__code__.co_filename).relative_to(_SHARED).parts
    folder = _cache_folder(_SHARED / parts[0] if len(parts) > 1 else _SHARED)
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(
        function
    )
    if folder and not options.get("no_cpython_wrapper"):
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        dispatcher.enable_caching()
        numba.config.CACHE_DIR = usual
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that releases the GIL and may allocate arrays."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """Compile a function that neither allocates nor returns an array.

    It skips reference counting, which otherwise dominates small functions over tuples of arrays.
    """
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """Compile a `lean_kernel` that is always inlined into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def pasted_kernel(function: Function) -> Function:
    """A `lean_kernel` with one caller, pasted into it before typing so that it compiles once."""
    return _compile(function, _nrt=False, inline="always")


def inner_kernel(function: Function) -> Function:
    """An `inline_kernel` without the wrapper for Python, which is slow to compile.

    Only other kernels may call it.
    """
    return _compile(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)


def inner_lean_kernel(function: Function) -> Function:
    """An `inner_kernel` that is too large to inline."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)
