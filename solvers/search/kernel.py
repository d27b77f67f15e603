"""How kernels are compiled.

Kernels work in arrays that their caller owns and allocate nothing, so numba's reference counting is left out: it
would cost more than the work of a search node.
"""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit

from solvers.kernels.dispatch import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])

# A plain integer. Given a literal instead, numba would compile the callee once more for that value.
int64 = cast(Callable[[Any], int], np.int64)

_COMMON = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


@cache
def _checksum(folder: Path) -> int:
    """numba watches only a kernel's own file, not those of its parts and constants, so all go into its cached name."""
    files = {*Path(__file__).parent.glob("*.py"), *folder.glob("*.py")}
    return zlib.crc32(b"".join(file.read_bytes() for file in sorted(files)))


def part(function: Function) -> Function:
    """A piece of a kernel, which only compiled code calls."""
    return cast(Function, njit(no_cpython_wrapper=True, forceinline=True, **_COMMON)(function))


def routine(function: Function) -> Function:
    """A large part with several callers, which is compiled once instead of into each."""
    return cast(Function, njit(no_cpython_wrapper=True, **_COMMON)(function))


def kernel(function: Function) -> Function:
    """A function that Python calls. It releases the GIL, and is compiled once and kept on disk."""
    function.__qualname__ += f"_{_checksum(Path(function.__code__.co_filename).parent):x}"
    return cast(Function, Kernel(function, **_COMMON))
