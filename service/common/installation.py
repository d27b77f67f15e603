"""This installation: the program's version, and the folders that ship with it."""

import tomllib
from functools import cache
from importlib import metadata
from pathlib import Path


def shipped(folder: str) -> Path:
    """Where `migrations` or `examples` is."""
    root = Path(__file__).resolve().parents[2]
    installed = root / "taktline" / folder
    return installed if installed.is_dir() else root / folder


@cache
def program_version() -> str:
    try:
        return metadata.version("taktline")
    except metadata.PackageNotFoundError:  # run from a checkout that is not installed
        project = Path(__file__).resolve().parents[2] / "pyproject.toml"
        return str(tomllib.loads(project.read_text(encoding="utf-8"))["project"]["version"])
