import pytest

from tests.support.floor import released_floor


@pytest.fixture
def floor(database):
    return released_floor(database)
