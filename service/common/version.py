"""This program's version."""

import tomllib
from functools import cache
from importlib import metadata
from pathlib import Path


@cache
def program_version() -> str:
    try:
        return metadata.version("taktline")
    except metadata.PackageNotFoundError:  # run from a checkout that is not installed
        project = Path(__file__).resolve().parents[2] / "pyproject.toml"
        return str(tomllib.loads(project.read_text(encoding="utf-8"))["project"]["version"])
