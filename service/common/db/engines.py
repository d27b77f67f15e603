"""Connections to SQLite and PostgreSQL, set up so that both keep the same promises."""

import os
import sqlite3
import time
from pathlib import Path
from typing import Any, Literal

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError

from solvers.errors import InputError

Use = Literal["glance", "read", "write"]

POOL_SIZE = 10
GLANCE_POOL_SIZE = 4
ISOLATION = {"glance": "AUTOCOMMIT", "read": "REPEATABLE READ", "write": "READ COMMITTED"}
LOCK_WAIT = 30  # seconds
# On PostgreSQL, in seconds. A frozen process loses its locks after the first, and nobody waits longer than the second.
LONGEST_IDLE, LONGEST_LOCK_WAIT = 20, 10
WRITE_LIMITS = (
    f"SET LOCAL idle_in_transaction_session_timeout = '{LONGEST_IDLE}s'; "
    f"SET LOCAL lock_timeout = '{LONGEST_LOCK_WAIT}s'"
)
SQLITE_PARAMETERS = {"timeout", "uri", "mode", "cache", "isolation_level", "detect_types", "check_same_thread"}
DRIVERS = {"sqlite": "sqlite", "postgres": "postgresql+psycopg", "postgresql": "postgresql+psycopg"}

# A server that has gone silent is noticed in seconds, not in the hours that TCP would take.
POSTGRESQL_OPTIONS = {
    "connect_timeout": 3,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 10_000,
    "application_name": "taktline",
}


def parse_url(text: str) -> URL:
    """The URL with our driver and, for SQLite, an absolute path. No message repeats it: it may hold a password."""
    forms = "write sqlite:///FILE or postgresql://USER:PASSWORD@HOST/NAME"
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise InputError(f"the database URL cannot be read: {forms}") from None
    if url.get_backend_name() not in DRIVERS:
        raise InputError(f"{url.get_backend_name()} databases are not supported: {forms}")
    url = url.set(drivername=DRIVERS[url.get_backend_name()])
    if url.drivername != "sqlite":
        name = url.database or url.query.get("dbname") or os.environ.get("PGDATABASE")
        if not name and "service" not in url.query:
            raise InputError(f"the database URL names no database: {forms}")
        return url.set(database=str(name)) if name else url
    if "?" in text and not (url.query and url.query.keys() <= SQLITE_PARAMETERS):  # then it is part of the path
        url = make_url(text.replace("?", "%3F")).set(drivername="sqlite")
    if not url.database or url.database == ":memory:":
        raise InputError(f"a SQLite database needs a file: {forms}")
    return url.set(database=str(Path(url.database).expanduser().resolve()))


def make_engine(url: URL, use: Use) -> Engine:
    return _sqlite(url, use) if url.drivername == "sqlite" else _postgresql(url, use)


def _sqlite(url: URL, use: Use) -> Engine:
    writes = use == "write"
    # SQLite has one writer at a time: waiting for the pool's one connection is quicker than polling its lock.
    engine = create_engine(
        url,
        pool_size=1 if writes else POOL_SIZE,
        max_overflow=0 if writes else POOL_SIZE,
        pool_timeout=LOCK_WAIT,
        connect_args={"timeout": LOCK_WAIT, "isolation_level": None},
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: object) -> None:
        _use_wal(connection)
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute(f"PRAGMA query_only = {not writes}")

    def begin(connection: Connection) -> None:
        # A writer that began by reading would fail at once, instead of waiting, if another wrote in between.
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    if use != "glance":
        event.listen(engine, "begin", begin)
    return engine


def _use_wal(connection: sqlite3.Connection) -> None:
    """Changing the journal ignores the busy timeout, so two processes that make one file at once must retry."""
    deadline = time.monotonic() + LOCK_WAIT
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def postgresql_options(url: URL) -> dict[str, object]:
    """Ours, where the URL does not set its own."""
    return {name: value for name, value in POSTGRESQL_OPTIONS.items() if name not in url.query}


def _postgresql(url: URL, use: Use) -> Engine:
    engine = create_engine(
        url,
        pool_size=GLANCE_POOL_SIZE if use == "glance" else POOL_SIZE,
        max_overflow=0 if use == "glance" else POOL_SIZE,
        pool_timeout=LOCK_WAIT,
        pool_pre_ping=use != "glance",  # a glance is simply tried again
        pool_use_lifo=True,
        isolation_level=ISOLATION[use],
        connect_args=postgresql_options(url),
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect", insert=True)
    def refuse_bytes_for_text(connection: Any, _record: object) -> None:
        if connection.info.parameter_status("server_encoding") == "SQL_ASCII":
            connection.close()
            raise InputError(
                f"the database {url.database} has the encoding SQL_ASCII, which cannot hold text safely: "
                "create one with ENCODING 'UTF8' TEMPLATE template0"
            )

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _record: object) -> None:
        connection.execute("SET TIME ZONE 'UTC'")
        # A pooler such as PgBouncer makes up the process id, and may give each transaction another connection.
        if connection.execute("SELECT pg_backend_pid()").fetchone()[0] != connection.info.backend_pid:
            connection.prepare_threshold = None
        connection.commit()
        connection.read_only = None if use == "write" else True

    def limit_waits(connection: Connection) -> None:
        """For each transaction, since a setting of the session would not outlast a pooler."""
        connection.exec_driver_sql(WRITE_LIMITS, execution_options={"no_parameters": True})

    if use == "write":
        event.listen(engine, "begin", limit_waits)

    return engine
