"""Decorators for compiled code. It allocates nothing, so it runs without numba's reference counts."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from solvers.kernels.dispatch import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])

_FLAGS = {"_nrt": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_SOURCES = zlib.crc32(b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.rglob("*.py"))))


def part(function: Function) -> Function:
    """For functions that only compiled code calls."""
    return cast(Function, numba.njit(function, forceinline=True, no_cpython_wrapper=True, **_FLAGS))


def pasted_part(function: Function) -> Function:
    """For functions that only gather large parts: compiled on their own, they would optimise those parts once more."""
    return cast(Function, numba.njit(function, inline="always", **_FLAGS))


def kernel(function: Function) -> Function:
    """For functions that Python calls. They are cached under a name that changes with any file of this folder."""
    function.__qualname__ = f"{function.__name__}_{_SOURCES:x}"
    return cast(Function, Kernel(function, **_FLAGS))
