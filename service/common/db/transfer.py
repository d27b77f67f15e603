"""Backups, restores and copies. A backup is one SQLite file, whichever database it came from."""

import os
import sqlite3
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import (
    JSON,
    URL,
    Column,
    Connection,
    MetaData,
    Table,
    Text,
    cast,
    column,
    func,
    insert,
    inspect,
    select,
    table,
)
from sqlalchemy.orm import Session
from sqlalchemy.sql.expression import ColumnClause

from service.common.db.database import Database
from service.common.db.locks import lock, take_any_time
from service.common.db.migrate import copy_sqlite, make_self_contained, revision_of, upgrade
from service.common.db.tables import all_tables
from service.common.errors import Conflict, Unavailable
from solvers.errors import InputError

BATCH = 500


def back_up(database: Database, path: Path) -> None:
    """One consistent snapshot of a database in use, at the revision that it has. It appears whole or not at all."""
    if path.exists():
        raise Conflict(f"{path} exists: a backup never overwrites a file")
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {path.parent}")
    with _scratch(path.parent) as scratch:
        _snapshot(database, scratch)
        make_self_contained(scratch)
        scratch.chmod(0o600)  # it holds the webhooks' secrets
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)


def copy_database(
    source: Database, target: Database, replace: bool = False, amend: Callable[[Session], None] | None = None
) -> None:
    """Make `target` hold what `source` does, migrated, in one transaction. `amend` changes the copy on its way."""
    if source.url == target.url:
        raise InputError("the source and the target are the same database")
    with _scratch(target.file.parent if target.file else None) as scratch:
        _snapshot(source, scratch)
        with sqlite_at(scratch) as staged:
            upgrade(staged)
            if amend:
                with staged.write() as session:
                    amend(session)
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
        for each in all_tables().sorted_tables:
            if each.name in present and session.execute(select(1).select_from(each).limit(1)).first():
                raise Conflict(f"{target} already holds data ({each.name}): add --replace to lose it")


def _overwrite_postgresql(staged: Database, target: Database) -> None:
    upgrade(target)
    with staged.read() as reading, target.write() as writing:
        take_any_time(writing)
        lock(writing, "migration")
        tables = reflect(writing.connection(), all_tables().tables)
        empty_postgresql(writing.connection(), tables)
        copy_rows(reading.connection(), writing.connection(), tables)
        restart_sequences(writing.connection(), tables)


def reflect(postgresql: Connection, names: Iterable[str]) -> list[Table]:
    """Each table after those that it refers to."""
    metadata = MetaData()
    metadata.reflect(postgresql, only=list(names))
    return metadata.sorted_tables


def copy_rows(source: Connection, target: Connection, tables: Sequence[Table]) -> None:
    if target.dialect.name == "sqlite":
        target.exec_driver_sql("PRAGMA defer_foreign_keys = ON")
    for each in tables:
        plain = table(each.name, *map(_portable, each.columns))
        texts = {field.name for field in each.columns if isinstance(field.type, JSON)}
        fields = [cast(field, Text).label(field.name) if field.name in texts else field for field in plain.columns]
        query = select(*fields).order_by(*(plain.columns[key.name] for key in each.primary_key))
        for batch in source.execute(query.execution_options(yield_per=BATCH)).mappings().partitions():
            target.execute(insert(plain), [dict(row) for row in batch])


def _portable(field: Column[Any]) -> ColumnClause[Any]:
    """JSON goes over as the text that it is, which keeps SQL's NULL and JSON's null apart."""
    return column(field.name, None if isinstance(field.type, JSON) else field.type.as_generic())


def empty_postgresql(connection: Connection, tables: Sequence[Table]) -> None:
    names = ", ".join(connection.dialect.identifier_preparer.format_table(each) for each in tables)
    connection.exec_driver_sql(f"TRUNCATE {names}")


def restart_sequences(connection: Connection, tables: Sequence[Table]) -> None:
    """Rows came with their ids, so the next id must be set past them."""
    for each in tables:
        if (key := each.autoincrement_column) is not None:
            sequence = func.pg_get_serial_sequence(each.name, key.name)
            connection.execute(select(func.setval(sequence, func.coalesce(func.max(key), 0) + 1, False)))
