"""Later migrations will alter tables that others refer to, which SQLite does by dropping them."""

import pytest
from alembic.migration import MigrationContext
from alembic.operations import Operations
from sqlalchemy import inspect, text

from service.common.db.migrate import migrating
from service.common.errors import Conflict

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])


@pytest.fixture
def family(database):
    with database.write() as session:
        session.execute(text("CREATE TABLE parents (id INTEGER PRIMARY KEY, unwanted TEXT)"))
        session.execute(text("CREATE TABLE children (parent INTEGER REFERENCES parents (id) ON DELETE CASCADE)"))
        session.execute(text("INSERT INTO parents VALUES (1, '')"))
        session.execute(text("INSERT INTO children VALUES (1)"))
    return database


def test_rebuilding_a_table_keeps_the_rows_that_refer_to_it(family):
    with migrating(family) as session:
        operations = Operations(MigrationContext.configure(session.connection()))
        with operations.batch_alter_table("parents", recreate="always") as table:
            table.drop_column("unwanted")
    with family.write() as session:
        assert [column["name"] for column in inspect(session.connection()).get_columns("parents")] == ["id"]
        assert session.scalar(text("SELECT count(*) FROM children")) == 1
        assert session.scalar(text("PRAGMA foreign_keys")) == 1


def test_a_migration_that_leaves_an_orphan_is_undone(family):
    with pytest.raises(Conflict, match="children refers to a missing row of parents"), migrating(family) as session:
        session.execute(text("DELETE FROM parents"))
    with family.read() as session:
        assert session.scalar(text("SELECT count(*) FROM parents")) == 1
