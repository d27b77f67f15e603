"""Bringing a database up to this program's tables, once, however many processes start together."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import Connection, inspect, text
from sqlalchemy.orm import Session

from service.common.db.database import Database
from service.common.db.locks import lock, take_any_time
from service.common.errors import Conflict
from service.common.installation import shipped
from service.common.settings import load_settings


def known_revisions() -> list[str]:
    """Oldest first. Read from the file names, because importing Alembic would slow every command."""
    return sorted(path.name.partition("_")[0] for path in (shipped("migrations") / "versions").glob("[0-9]*.py"))


def revision_of(connection: Connection) -> str | None:
    """None for an empty database. One that a later program has migrated is refused."""
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision is not None and revision not in known_revisions():
        raise Conflict(
            f"the database is at revision {revision}, newer than this program, which knows up to "
            f"{known_revisions()[-1]}: upgrade Taktline, or restore a backup"
        )
    return revision


def upgrade(database: Database, target: str | None = None) -> str | None:
    """Migrate in one transaction, and return the revision that was found."""
    target = target or known_revisions()[-1]
    with database.read() as session:
        if revision_of(session.connection()) == target:
            return target
    with migrating(database) as session:
        take_any_time(session)
        lock(session, "migration")
        found = revision_of(session.connection())
        if found != target:
            if found and database.file:
                copy_sqlite(database.file, backup_before_migrating(database.file, found))
                make_self_contained(backup_before_migrating(database.file, found))
            _run_alembic(session.connection(), target)
        return found


@contextmanager
def migrating(database: Database) -> Iterator[Session]:
    """A transaction in which tables may be rebuilt.

    SQLite alters a table by copying and dropping it. With foreign keys on, the drop would be refused or would cascade,
    and they can only be switched off outside a transaction. So they are checked once, at its end.
    """
    if not database.file:
        with database.write() as session:
            yield session
        return
    with database.reporting_outages(), database.writer.connect() as connection:
        connection.detach()  # so that it never returns to the pool
        connection.connection.cursor().execute("PRAGMA foreign_keys = OFF")
        with connection.begin(), Session(connection) as session:
            yield session
            if orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise Conflict(
                    f"{database} was not migrated: a row of {orphan.table} refers to a missing row of {orphan.parent}"
                )


def backup_before_migrating(file: Path, revision: str) -> Path:
    return file.with_name(f"{file.name}.{revision}.bak")


def copy_sqlite(source: Path, target: Path) -> None:
    """A consistent copy, even of a database that is being written."""
    with closing(_open_to_read(source)) as original, closing(sqlite3.connect(target)) as copy:
        original.backup(copy)


def _open_to_read(file: Path) -> sqlite3.Connection:
    """A file in WAL mode needs others beside it. Where they cannot be made and no log is left, nobody writes."""
    connection = sqlite3.connect(file)
    try:
        connection.execute("PRAGMA schema_version")
    except sqlite3.OperationalError as error:
        connection.close()
        cannot_write = error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY)
        if not cannot_write or file.with_name(f"{file.name}-wal").exists():
            raise
        return sqlite3.connect(f"{file.resolve().as_uri()}?immutable=1", uri=True)
    return connection


def make_self_contained(backup: Path) -> None:
    """Out of WAL mode, so that any program can read it from a folder that it may not write to."""
    with closing(sqlite3.connect(backup)) as connection:
        connection.execute("PRAGMA journal_mode = DELETE")


def _run_alembic(connection: Connection, target: str) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(shipped("migrations")).replace("%", "%%"))
    command.upgrade(config, target)


def open_database(url: str | None = None) -> Database:
    """The database of the settings, created or migrated if need be."""

    database = Database(url or load_settings().database_url)
    try:
        upgrade(database)
    except BaseException:
        database.close()
        raise
    return database
