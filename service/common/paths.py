"""Folders that stand at the top of a checkout, and inside the package once it is installed."""

from pathlib import Path


def shipped(folder: str) -> Path:
    """Where `migrations` or `examples` is."""
    root = Path(__file__).resolve().parents[2]
    installed = root / "taktline" / folder
    return installed if installed.is_dir() else root / folder
