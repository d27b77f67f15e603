"""A search's dealings with kernels that are not compiled yet."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Answer = TypeVar("Answer")

is_small: ContextVar[bool] = ContextVar("is_small", default=False)
_is_ahead: ContextVar[bool] = ContextVar("is_ahead", default=False)
_listeners: list[Callable[[], None]] = []


class NotInterpretable(Exception):
    """A kernel did what only compiled code can, and may have left its arrays half changed."""


def run_search(search: Callable[[], Answer], small: bool) -> Answer:
    """A `small` search does not wait for the kernels that it prepares: it starts on them as plain Python."""
    token = is_small.set(small and not _is_ahead.get())
    try:
        while True:
            try:
                return search()
            except NotInterpretable:  # once at most for each kernel, which is compiled from then on
                continue
    finally:
        is_small.reset(token)


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """No search in this block counts as small, since it is run only to have its kernels compiled."""
    token = _is_ahead.set(True)
    try:
        yield
    finally:
        _is_ahead.reset(token)


@contextmanager
def listening(announce: Callable[[], None]) -> Iterator[None]:
    """`announce` is called whenever a search has to wait for the compiler, from the thread that waits."""
    _listeners.append(announce)
    try:
        yield
    finally:
        _listeners.remove(announce)


def announce_wait() -> None:
    for announce in _listeners.copy():
        announce()
