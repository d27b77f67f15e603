"""Having the kernels compiled while a server or a worker is already at work."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from service.common.settings import Settings


@contextmanager
def compiling_in_background(settings: Settings) -> Iterator[None]:
    """In a process of its own, which leaves the interpreter to requests, and the clocks of running jobs alone."""
    if not settings.compile_at_start:
        yield
        return
    command = [sys.executable, "-m", "taktline", "compile", "--background"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as compiling:
        try:
            yield
        finally:
            compiling.terminate()
