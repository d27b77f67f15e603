"""The clock of time limits. It stands still while a kernel is loaded or built."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.Lock()
_holders = 0
_behind = 0.0  # seconds that it has stood still
_stopped_at = 0.0


def search_time() -> float:
    """Seconds, of which only differences mean anything."""
    with _lock:
        return (_stopped_at if _holders else time.monotonic()) - _behind


@contextmanager
def standing_still() -> Iterator[None]:
    global _holders, _behind, _stopped_at
    with _lock:
        if not _holders:
            _stopped_at = time.monotonic()
        _holders += 1
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            if not _holders:
                _behind += time.monotonic() - _stopped_at
