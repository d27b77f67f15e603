"""What a call of a kernel does until its machine code is loaded.

Code that is in the disk cache is loaded. Otherwise a small search interprets the kernel: most are over before a
compiler would have started. A kernel that turns out to be busy is compiled meanwhile, and takes over between two
calls. Any other search waits, while all that it has prepared is compiled side by side.
"""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from numba.core.registry import CPUDispatcher

from solvers.kernels import compilers
from solvers.kernels.cache import KernelCache
from solvers.kernels.clock import standing_still
from solvers.kernels.runs import NotInterpretable, announce_wait, is_small

# Seconds of interpreting one kernel.
COMPILE_AFTER = 0.5
WAIT_AFTER = 2.0  # from here on the compilers make better use of the core

_is_preparing: ContextVar[bool] = ContextVar("is_preparing", default=False)
_needs: dict[tuple["Kernel", Any], "_Need"] = {}
_lock = threading.Lock()


class Kernel(CPUDispatcher):  # type: ignore[misc]
    """numba's own dispatcher, so a call of loaded code costs nothing more, and compiled code can call it too."""

    def __init__(self, function: Any, **options: object) -> None:
        super().__init__(function, targetoptions={"nopython": True, **options})
        self.is_interpretable = True
        self.disk: KernelCache | None = None
        with suppress(RuntimeError):
            self.disk = self._cache = KernelCache(function)

    def is_cached(self, signature: Any) -> bool:
        return self.disk is not None and self.disk.holds(signature, self.targetctx)

    def expect(self, *arguments: object) -> None:
        """Say that calls with arguments like these will come, so that it is compiled beside the others."""
        with standing_still():
            need = None if self.signatures else self._need_for(arguments)
            if need:
                need.is_small = is_small.get()
                if not need.is_small:
                    need.start()

    def _compile_for_args(self, *arguments: object) -> Callable[..., Any]:
        """numba asks this for what to call, when it has no code for the arguments' types."""
        with standing_still():
            if need := self._need_for(arguments):
                need.is_small |= _is_preparing.get() and is_small.get()
                is_quick = _is_preparing.get() or (need.is_small and need.spent < WAIT_AFTER)
                if is_quick and self.is_interpretable and not need.ended.is_set():
                    return need.interpret
                need.wait()
            return super()._compile_for_args(*arguments)  # type: ignore[no-any-return]

    def _need_for(self, arguments: tuple[object, ...]) -> "_Need | None":
        """None if there is code to load."""
        signature = tuple(map(self.typeof_pyval, arguments))
        with _lock:
            if (self, signature) not in _needs and signature not in self.overloads and not self.is_cached(signature):
                _needs[self, signature] = _Need(self, signature)
            return _needs.get((self, signature))


class _Need:
    """A kernel that has no code yet for these types."""

    def __init__(self, kernel: Kernel, signature: Any) -> None:
        self.kernel, self.signature = kernel, signature
        self.is_small = self.is_started = False
        self.spent = 0.0
        self.ended = threading.Event()

    def interpret(self, *arguments: object) -> Any:
        with standing_still():
            from solvers.kernels.interpreter import interpret

            began = time.thread_time()
            try:
                return interpret(self.kernel.py_func, arguments)
            except Exception as error:
                self.kernel.is_interpretable = False
                raise NotInterpretable(self.kernel.__name__) from error
            finally:
                self.spent += time.thread_time() - began
                if self.spent > COMPILE_AFTER:
                    self.start()

    def start(self) -> None:
        with _lock:
            was_started, self.is_started = self.is_started, True
        if was_started:
            return
        if self.kernel.disk and (home := _home_of(self.kernel)):
            compilers.submit(home, self.kernel.__name__, self.signature, self.ended)
        else:
            self.ended.set()

    def wait(self) -> None:
        """The cores that this leaves idle compile the other kernels that are needed, the busiest first."""
        self.start()
        if not (self.ended.is_set() and self.kernel.is_cached(self.signature)):
            announce_wait()
            for need in sorted(_needs.copy().values(), key=lambda need: -need.spent):
                if need.kernel.disk:
                    need.start()
            self.ended.wait()
        self.kernel.compile(self.signature)  # loads it, unless the compiler failed
        _needs.pop((self.kernel, self.signature), None)


def _home_of(kernel: Kernel) -> str | None:
    """A module from which another process can import it."""
    package = kernel.py_func.__module__.rpartition(".")[0]
    modules = {name: module for name, module in sys.modules.copy().items() if package and name.startswith(package)}
    return next((name for name, module in modules.items() if vars(module).get(kernel.__name__) is kernel), None)


@contextmanager
def preparing() -> Iterator[None]:
    """For a run on a tiny problem, which shows the kernels that a search needs, and the types of their arguments.

    Unless the search is small, they are all loaded when the block ends.
    """
    token = _is_preparing.set(True)
    try:
        yield
    finally:
        _is_preparing.reset(token)
    if not is_small.get():
        load_needed()


def load_needed() -> None:
    with standing_still():
        # The last that a search prepares are its searches proper, which take longest to compile.
        needs = list(reversed(_needs.copy().values()))
        for need in needs:
            need.start()
        for need in needs:
            need.wait()
