"""`cached_property` with no lock, for all that runs in threads. It lies here so that the sequencer can have it too.

Python 3.11 holds one lock for a property of all instances while it computes. So one line's search holds up every
other line's, and two properties that read each other deadlock the process. Later versions have no lock.
"""

import functools
import sys
from contextlib import nullcontext
from typing import TYPE_CHECKING

__all__ = ["cached_property"]

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:

    class cached_property(functools.cached_property):  # a subclass, which pydantic takes for no field
        def __init__(self, func):
            super().__init__(func)
            self.lock = nullcontext()
