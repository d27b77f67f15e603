"""What a call of a kernel does until numba's code for it is loaded.

Code that is in the disk cache is loaded. Otherwise the call runs on a quick build, so that no search waits for numba.
A kernel that turns out to be busy is compiled meanwhile in another process, and takes over between two calls.
If that fails, the log says why, and it is tried again later.
"""

import logging
import math
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from numba.core.registry import CPUDispatcher

from solvers.kernels import compilers
from solvers.kernels.cache import KernelCache
from solvers.kernels.clock import standing_still
from solvers.kernels.quick.values import Unsupported, ValueType, type_of
from solvers.kernels.waiting import announce_wait

COMPILE_AFTER = 0.5  # seconds on the quick build
RETRY_AFTER = 60.0  # and so many more after a failure, or as many as it has had
NOT_STORED = "its code cannot be stored; set NUMBA_CACHE_DIR to a folder that can be written and has room"

_uncompiled: dict[tuple["Kernel", Any], "_Uncompiled"] = {}
_lock = threading.Lock()
log = logging.getLogger(__name__)


class Kernel(CPUDispatcher):  # type: ignore[misc]
    """numba's own dispatcher, so a call of loaded code costs nothing more, and compiled code can call it too."""

    def __init__(self, function: Any, **options: object) -> None:
        super().__init__(function, targetoptions={"nopython": True, **options})
        self.disk: KernelCache | None = None
        self._on_quick_build: dict[ValueType, _Uncompiled] = {}  # spares each call numba's slow look at the types
        with suppress(RuntimeError):
            self.disk = self._cache = KernelCache(function)

    def is_cached(self, signature: Any) -> bool:
        return self.disk is not None and self.disk.holds(signature, self.targetctx)

    def _compile_for_args(self, *arguments: object) -> Callable[..., Any]:
        """numba asks this for what to call, when it has no code for the arguments' types."""
        with suppress(Unsupported):
            known = self._on_quick_build and self._on_quick_build.get(type_of(arguments))
            if known and not known.is_compiled:
                return known.run
        with standing_still():
            signature = tuple(map(self.typeof_pyval, arguments))
            if signature not in self.overloads and not self.is_cached(signature):
                uncompiled = _uncompiled.setdefault((self, signature), _Uncompiled(self, signature))
                if uncompiled.build(arguments):
                    self._on_quick_build[type_of(arguments)] = uncompiled
                    return uncompiled.run
                announce_wait()
            return super()._compile_for_args(*arguments)  # type: ignore[no-any-return]


class _Uncompiled:
    """A kernel that numba has not compiled for these types."""

    def __init__(self, kernel: Kernel, signature: Any) -> None:
        self.kernel, self.signature = kernel, signature
        self.quick: Callable[..., Any] | None = None
        self.spent, self.due = 0.0, COMPILE_AFTER  # never due while a compiler has it, or afterwards
        self.is_compiled = False
        self.ended = threading.Event()

    def build(self, arguments: tuple[object, ...]) -> bool:
        from solvers.kernels.quick.build import QuickBuild

        with _lock:
            try:
                self.quick = self.quick or QuickBuild(self.kernel.py_func, arguments)
            except Exception:  # whatever the reason, numba can still compile it, or say what is wrong
                log.debug("%s has no quick build", self.kernel.__name__, exc_info=True)
        return self.quick is not None

    def run(self, *arguments: object) -> Any:
        assert self.quick
        began = time.thread_time()
        answer = self.quick(*arguments)
        self.spent += time.thread_time() - began
        if self.spent > self.due:
            self.start()
        return answer

    def start(self) -> None:
        with _lock:
            if self.due == math.inf:
                return
            self.due = math.inf
            self.ended.clear()
        if not self.kernel.disk:
            self._end(NOT_STORED)
        elif home := _home_of(self.kernel):
            compilers.submit(home, self.kernel.__name__, self.signature, self._end)
        else:
            self._end(f"another process cannot import {self.kernel.__name__}")

    def _end(self, cause: str) -> None:
        self.is_compiled = self.kernel.is_cached(self.signature)
        if not self.is_compiled:
            _warn_once(cause or NOT_STORED)
        with _lock:
            if not self.is_compiled:
                self.due = self.spent + max(self.spent, RETRY_AFTER)
            self.ended.set()


@cache
def _warn_once(cause: str) -> None:
    log.warning("A search could not be compiled, so it runs more slowly: %s.", cause)


def _home_of(kernel: Kernel) -> str | None:
    """A module from which another process can import it."""
    package = kernel.py_func.__module__.rpartition(".")[0]
    modules = {name: module for name, module in sys.modules.copy().items() if package and name.startswith(package)}
    return next((name for name, module in modules.items() if vars(module).get(kernel.__name__) is kernel), None)


def compile_called() -> bool:
    """Compile every kernel that has been called, on all cores. False if one could not be, and the log says why."""
    called = list(_uncompiled.values())
    for each in called:
        each.start()
    return all(each.ended.wait() and each.is_compiled for each in called)
