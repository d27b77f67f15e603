import shutil

import pytest

from tests.support.environment import only_settings


@pytest.fixture
def folder(tmp_path, examples, monkeypatch, kernels):
    """Where a reader stands: in a folder that holds the examples, with no settings."""
    shutil.copytree(examples, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    with only_settings():
        yield tmp_path


@pytest.fixture
def program(missing):
    """`program("curl")` is its path."""
    return lambda name: shutil.which(name) or missing(f"{name} is not installed")
