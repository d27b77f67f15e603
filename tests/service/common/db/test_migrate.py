import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import inspect, text

from service.common.db import migrate
from service.common.db.database import Database
from service.common.db.migrate import known_revisions, open_database, revision_of, upgrade
from service.common.db.tables import all_tables
from service.common.errors import Conflict
from service.common.installation import shipped


@pytest.fixture
def empty(backend, new_database_url):
    with Database(new_database_url(backend, migrated=False)) as database:
        yield database


def constraints_of(database):
    """What Alembic's comparison leaves out: primary keys, checks, and the conditions of partial indexes."""
    with database.read() as session:
        tables = inspect(session.connection())
        return {
            name: (
                tables.get_pk_constraint(name)["constrained_columns"],
                sorted((check["name"], check["sqltext"]) for check in tables.get_check_constraints(name)),
                {
                    index["name"]: {key: str(value) for key, value in index.get("dialect_options", {}).items()}
                    for index in tables.get_indexes(name)
                },
            )
            for name in all_tables().tables
        }


def test_the_migrations_and_the_tables_agree(empty, backend, new_database_url):
    upgrade(empty)
    with empty.read() as session:
        context = MigrationContext.configure(session.connection(), opts={"compare_server_default": True})
        assert compare_metadata(context, all_tables()) == []
    with Database(new_database_url(backend, migrated=False)) as declared:
        all_tables().create_all(declared.writer)
        assert constraints_of(empty) == constraints_of(declared)


def test_the_file_names_give_the_chain_of_revisions():
    chain = [script.revision for script in ScriptDirectory(shipped("migrations")).walk_revisions()]
    assert known_revisions() == chain[::-1]


def test_of_those_that_start_at_once_one_migrates(empty):
    together = threading.Barrier(4)

    def start(_):
        with Database(empty.url.render_as_string()) as own:
            together.wait()
            return upgrade(own)

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(start, range(4)))
    assert sorted(found, key=bool) == [None, *known_revisions()[-1:] * 3]


def test_a_migration_that_fails_leaves_the_database_as_it_was(empty):
    upgrade(empty, "0001")
    with empty.write() as session:
        session.execute(text("CREATE TABLE workers (id INTEGER)"))
    with pytest.raises(Exception, match="already exists"):
        upgrade(empty)
    with empty.read() as session:
        assert revision_of(session.connection()) == "0001"
        assert not inspect(session.connection()).has_table("events")


@pytest.mark.parametrize("backend", ["sqlite"])
def test_sqlite_is_backed_up_before_a_migration(empty):
    upgrade(empty, "0001")
    with empty.write() as session:
        session.execute(text("INSERT INTO api_keys VALUES (1, 'anna', 'admin', 'x', '2026-01-01', 'it', NULL, NULL)"))
    assert upgrade(empty) == "0001"
    with closing(sqlite3.connect(migrate.backup_before_migrating(empty.file, "0001"))) as backup:
        assert backup.execute("SELECT version_num, name FROM alembic_version, api_keys").fetchall() == [
            ("0001", "anna")
        ]


def test_a_database_newer_than_the_program_is_refused(database, database_url):
    with database.write() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(Conflict, match="9999, newer than this program"):
        open_database(database_url)
