"""Compiling into the disk cache in other processes, one a core, since numba compiles one function at a time.

A compiler gives way to searches. It finishes the kernel in hand even if the program ends first, for the next run.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

MOST_COMPILERS = 8  # each takes about 300 MB
IDLE_SECONDS = 1.0
# With this process's own path, so that it imports the same files.
START = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {__name__} as own; own.serve()"
DONE = b"\0"  # a compiler's answer, among whatever else it prints

Request = tuple[bytes, Callable[[str], None]]

_requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
_lock = threading.Lock()
_running = 0


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def submit(module: str, name: str, signature: Any, ended: Callable[[str], None]) -> None:
    """`ended` is called from another thread, with the cause if the compiler failed."""
    global _running
    with _lock:
        _requests.put((pickle.dumps((module, name, signature)), ended))
        if _running < min(cores(), MOST_COMPILERS):
            _running += 1
            threading.Thread(target=_feed, name="taktline-compiler", daemon=True).start()


def _next_request() -> Request | None:
    global _running
    while True:
        with suppress(queue.Empty):
            return _requests.get(timeout=IDLE_SECONDS)
        with _lock:
            if _requests.empty():
                _running -= 1
                return None


def _feed() -> None:
    compiler = None
    while request := _next_request():
        message, ended = request
        try:
            if compiler is None or compiler.poll() is not None:
                compiler, message = _start(), pickle.dumps(sys.path) + message
            cause = _ask(compiler, message)
        except OSError as error:
            cause = f"the compiler could not be run ({error})"
        ended(cause)
    if compiler and compiler.returncode is None:
        compiler.communicate()


def _ask(compiler: subprocess.Popen[bytes], message: bytes) -> str:
    """Wait for the answer. If the compiler ends instead, say why: the last line of a traceback names its error."""
    assert compiler.stdin and compiler.stdout
    with suppress(OSError):  # it has ended already
        compiler.stdin.write(message)
        compiler.stdin.flush()
    last = ""
    for line in compiler.stdout:
        if DONE in line:
            return ""
        last = line.decode(errors="replace").strip() or last
    compiler.communicate()
    if compiler.returncode < 0:
        return f"the compiler was ended by signal {-compiler.returncode}"
    return f"the compiler failed ({last or f'exit code {compiler.returncode}'})"


def _start() -> subprocess.Popen[bytes]:
    # In a group of its own, which Ctrl-C does not reach. A session of its own would undo its low priority on Linux.
    return subprocess.Popen(
        [sys.executable or "python", "-P", "-c", START],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        process_group=0,
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    )


def serve() -> None:
    """A compiler's life. If another process has the same kernel in hand, it waits and then has nothing to do."""
    import gc

    from filelock import FileLock

    if hasattr(os, "nice"):
        os.nice(10)
    gc.set_threshold(200_000)  # compiling makes millions of objects that stay
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        module, name, signature = pickle.load(sys.stdin.buffer)
        kernel = getattr(import_module(module), name)
        with FileLock(kernel.disk.lock_file):
            if not kernel.is_cached(signature):
                kernel.compile(signature)
        os.write(sys.stdout.fileno(), DONE + b"\n")
    os._exit(0)  # taking numba apart takes a second
