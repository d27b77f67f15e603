"""Compiling into the disk cache in other processes, one a core, since numba compiles one function at a time.

A compiler gives way to searches. It finishes the kernel in hand even if the program ends first, for the next run.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from importlib import import_module
from typing import Any

MOST_COMPILERS = 8  # each takes about 300 MB
IDLE_SECONDS = 1.0
# With this process's own path, so that it imports the same files.
START = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {__name__} as own; own.serve()"

_requests: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
_lock = threading.Lock()
_running = 0


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def submit(module: str, name: str, signature: Any, ended: threading.Event) -> None:
    """`ended` is set whether or not it worked."""
    global _running
    with _lock:
        _requests.put((pickle.dumps((module, name, signature)), ended))
        if _running < min(cores(), MOST_COMPILERS):
            _running += 1
            threading.Thread(target=_feed, name="taktline-compiler", daemon=True).start()


def _next_request() -> tuple[bytes, threading.Event] | None:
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
        with suppress(OSError):
            if compiler is None or compiler.poll() is not None:
                compiler, message = _start(), pickle.dumps(sys.path) + message
            assert compiler.stdin and compiler.stdout
            compiler.stdin.write(message)
            compiler.stdin.flush()
            compiler.stdout.readline()
        ended.set()
    if compiler:
        compiler.communicate()


def _start() -> subprocess.Popen[bytes]:
    # In a group of its own, which Ctrl-C does not reach. A session of its own would undo its low priority on Linux.
    return subprocess.Popen(
        [sys.executable or "python", "-P", "-c", START],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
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
        os.write(sys.stdout.fileno(), b"\n")
    os._exit(0)  # taking numba apart takes a second
