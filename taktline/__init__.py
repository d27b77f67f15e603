"""Balance and sequence mixed-model assembly lines, with no database or server.

>>> from taktline import balance, sequence
>>> result = balance("tasks.csv", stations=4, demand={"M1": 20, "M2": 30})
>>> sequence(result).lot
"""

from typing import TYPE_CHECKING, Any

from taktline._shadows import refuse_shadows

if TYPE_CHECKING:
    from taktline._api import InputError, balance, sequence

__all__ = ["InputError", "balance", "sequence"]


def __getattr__(name: str) -> Any:
    """Imported on first use, so that `python -m taktline --help` does not wait for the solvers."""
    if name not in __all__:
        raise AttributeError(f"module 'taktline' has no attribute {name!r}")
    refuse_shadows()
    from taktline import _api

    return getattr(_api, name)


def __dir__() -> list[str]:
    return __all__
