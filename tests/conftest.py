import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parents[1]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

pytest_plugins = ["tests.support.databases"]

gc.set_threshold(200_000)


def pytest_collection_finish():
    """What has been imported stays, and walking it again and again only slows the run."""
    gc.freeze()


@pytest.fixture(scope="session")
def shared():
    """Public data that is kept beside the checkout."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("the public data sets are not in ../shared")
    return folder


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def missing():
    """Call with a reason when a program that the test needs is absent: a skip, but in CI a failure."""
    return pytest.fail if os.environ.get("CI") else pytest.skip


@pytest.fixture(scope="session")
def kernels():
    """The balancer's kernels, compiled before any test's clock starts."""
    from solvers import two_stage

    two_stage.prepare()
