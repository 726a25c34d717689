"""The one way to compile a numba kernel and to run kernels on every core.

Kernels release the GIL and run on plain threads. numba's own parallel layers are avoided: one aborts on concurrent
calls, and another kills forked children.
"""

import hashlib
import os
import re
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from workbench.core.files import PACKAGE, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """Compile a function that allocates nothing. It skips reference counting, which dominates small hot calls."""
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """Compile a lean kernel that is always inlined into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def awaits_compiling(module: str) -> bool:
    """Is there a cache for the module's kernels, with nothing in it yet?"""
    folder = _cache_for(module)
    return folder is not None and not any(Path(folder).rglob("*.nbi"))


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_all_cores(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Apply `work` to each item on a thread pool, keeping their order. Ctrl-C drops the items not yet begun."""
    pool = ThreadPoolExecutor(cores())
    try:
        return list(pool.map(work, items))
    finally:
        pool.shutdown(cancel_futures=True)


def chunks(count: int, size: int) -> list[tuple[int, int]]:
    """Cut range(count) into (start, stop) pairs."""
    return [(start, min(start + size, count)) for start in range(0, count, size)]


def _compile(function: Function, **options: Any) -> Function:
    folder = _cache_for(function.__module__)
    usual_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    # numba reads this setting while decorating, so the user's own kernels are not affected.
    numba.config.CACHE_DIR = folder or usual_folder  # type: ignore[attr-defined]
    try:
        options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        return cast(Function, numba.njit(cache=folder is not None, **options)(function))
    finally:
        numba.config.CACHE_DIR = usual_folder  # type: ignore[attr-defined]


@cache
def _cache_for(module: str) -> str | None:
    """Name a folder after the module and all it imports, because numba misses edits to kernels in other files."""
    seen, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        if name not in seen:
            seen.add(name)
            waiting += re.findall(r"^from (workbench[\w.]+) import", _source(name), re.MULTILINE)
    digest = hashlib.sha256("".join(_source(name) for name in sorted(seen)).encode()).hexdigest()
    folder = cache_folder(f"kernels/{digest[:16]}")
    return str(folder) if folder else None


@cache
def _source(module: str) -> str:
    path = PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else ""
