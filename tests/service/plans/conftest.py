import pytest

from tests.support.planner import Planner


@pytest.fixture
def planner(client, database):
    return Planner(client, database)
