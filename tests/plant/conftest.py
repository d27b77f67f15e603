"""A running plant, seen from outside. Tests run on SQLite, and those marked `on_both` on PostgreSQL too."""

import pytest

from tests.support.shop import Shop


@pytest.fixture
def backend():
    return "sqlite"


@pytest.fixture
def shop(client, database):
    return Shop(client, database)
