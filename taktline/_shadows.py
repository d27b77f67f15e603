"""Files of the user's that bear the name of one of our top-level packages, and are found before it."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path

PACKAGES = ("service", "solvers", "sequencing")
HOME = Path(__file__).resolve().parents[1]


def look_past_current_folder() -> None:
    """`python -m` searches the current folder first, which a command has no use for."""
    if sys.path and Path(sys.path[0]).resolve() == Path.cwd().resolve() != HOME:
        del sys.path[0]


def refuse_shadows() -> None:
    for name in PACKAGES:
        spec = getattr(sys.modules.get(name), "__spec__", None) or PathFinder.find_spec(name)
        # A folder without `__init__.py` has no origin, and gives way to a real package.
        found = Path(spec.origin).resolve() if spec and spec.origin else None
        if found and found.parent != HOME / name:
            theirs = found.parent if found.name == "__init__.py" else found
            raise ImportError(
                f"{theirs} hides Taktline's own package `{name}`: rename it, or run Python from another folder",
                name=name,
                path=str(theirs),
            )
