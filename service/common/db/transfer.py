"""Backups, restores and copies. A backup is one SQLite file, whichever database it came from."""

import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, inspect, select

from service.common.db.catalogue import all_tables
from service.common.db.database import Database, lock
from service.common.db.migrate import copy_sqlite, revision_of, upgrade
from service.common.db.rows import copy_rows, empty_postgresql, reflect, restart_sequences
from service.common.errors import Conflict, Unavailable
from solvers.errors import InputError


def back_up(database: Database, path: Path) -> None:
    """One consistent snapshot of a database in use, at the revision that it has. It appears whole or not at all."""
    if path.exists():
        raise Conflict(f"{path} exists: a backup never overwrites a file")
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {path.parent}")
    with _scratch(path.parent) as scratch:
        _snapshot(database, scratch)
        scratch.chmod(0o600)  # it holds the webhooks' secrets
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)


def copy_database(source: Database, target: Database, replace: bool = False) -> None:
    """Make `target` hold what `source` does, migrated, in one transaction. The source is only read."""
    if source.url == target.url:
        raise InputError("the source and the target are the same database")
    with _scratch(target.file.parent if target.file else None) as scratch:
        _snapshot(source, scratch)
        with sqlite_at(scratch) as staged:
            upgrade(staged)
            if not replace:
                _refuse_if_used(target)
            if target.file:
                copy_sqlite(scratch, target.file)
            else:
                _overwrite_postgresql(staged, target)


def sqlite_at(path: Path) -> Database:
    return Database(URL.create("sqlite", database=str(path)).render_as_string())


@contextmanager
def _scratch(beside: Path | None) -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory(prefix=".taktline-", dir=beside) as folder:
            yield Path(folder) / "scratch.db"
    except sqlite3.Error as error:
        raise Unavailable(f"the copy could not be made: {error}") from error


def _snapshot(source: Database, path: Path) -> None:
    if source.file:
        _snapshot_sqlite(source.file, path)
        return
    with source.read() as reading, sqlite_at(path) as copy:
        upgrade(copy, _revision_or_refuse(revision_of(reading.connection()), source))
        with copy.write() as writing:
            names = set(inspect(writing.connection()).get_table_names()) - {"alembic_version"}
            copy_rows(reading.connection(), writing.connection(), reflect(reading.connection(), names))


def _snapshot_sqlite(source: Path, path: Path) -> None:
    if not source.is_file():
        raise InputError(f"there is no database at {source}")
    try:
        copy_sqlite(source, path)
        with sqlite_at(path) as copy, copy.read() as session:
            _revision_or_refuse(revision_of(session.connection()), source)
            verdict = session.connection().exec_driver_sql("PRAGMA quick_check(1)").scalar()
    except (sqlite3.DatabaseError, Unavailable) as error:
        verdict = getattr(error.__cause__, "orig", error)
    if verdict != "ok":
        raise InputError(f"{source} cannot be copied: {verdict}")


def _revision_or_refuse(revision: str | None, source: object) -> str:
    if revision is None:
        raise InputError(f"{source} is not a Taktline database")
    return revision


def _refuse_if_used(target: Database) -> None:
    with target.read() as session:
        present = inspect(session.connection()).get_table_names()
        for table in all_tables().sorted_tables:
            if table.name in present and session.execute(select(1).select_from(table).limit(1)).first():
                raise Conflict(f"{target} already holds data ({table.name}): add --replace to lose it")


def _overwrite_postgresql(staged: Database, target: Database) -> None:
    upgrade(target)
    with staged.read() as reading, target.write() as writing:
        lock(writing, "migration")
        tables = reflect(writing.connection(), all_tables().tables)
        empty_postgresql(writing.connection(), tables)
        copy_rows(reading.connection(), writing.connection(), tables)
        restart_sequences(writing.connection(), tables)
