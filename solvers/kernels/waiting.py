"""Telling a caller that a search has to wait for numba, as it does for a kernel that has no quick build."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listeners: list[Callable[[], None]] = []


@contextmanager
def listening(announce: Callable[[], None]) -> Iterator[None]:
    """`announce` is called from the thread that waits."""
    _listeners.append(announce)
    try:
        yield
    finally:
        _listeners.remove(announce)


def announce_wait() -> None:
    for announce in _listeners.copy():
        announce()
