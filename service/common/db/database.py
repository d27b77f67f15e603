"""The database, and the one transaction that each action runs in."""

import math
import shutil
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

from sqlalchemy import ExceptionContext, event, exc, func, select
from sqlalchemy.orm import Session, sessionmaker

from service.common.db.engines import make_engine, parse_url
from service.common.errors import Unavailable

if TYPE_CHECKING:
    from sqlalchemy.dialects import postgresql, sqlite

Seen = TypeVar("Seen")

SQLITE_OUTAGES = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_CORRUPT,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_NOTADB,
}
DISK_FULL, READ_ONLY = "53100", "25006"
NO_RIGHT = ("42501", "3F000")  # the second is what a role hears that may not even use the schema
NO_ROOM_SECONDS = 30  # after a write has found the disk full; smaller ones may still get through
LEAST_ROOM = 2**20  # bytes


class Database:
    """Connects when first used, and again after an outage. `open_database` also brings it up to date."""

    def __init__(self, url: str) -> None:
        self.url = parse_url(url)
        self.glancer = make_engine(self.url, "glance")
        self.reader = make_engine(self.url, "read")
        self.writer = make_engine(self.url, "write")
        self.reading = sessionmaker(self.reader, expire_on_commit=False)
        self.writing = sessionmaker(self.writer, expire_on_commit=False)
        self.found_full_at = -math.inf
        event.listen(self.writer, "handle_error", self._note_failed_write)

    @property
    def file(self) -> Path | None:
        """Where a SQLite database is; None for PostgreSQL."""
        return Path(str(self.url.database)) if self.url.drivername == "sqlite" else None

    def __str__(self) -> str:
        """Its name for messages, without the password."""
        return str(self.file or self.url.set(drivername="postgresql", query={}))

    def _note_failed_write(self, context: ExceptionContext) -> None:
        code = _code_of(context.original_exception)
        if code in (DISK_FULL, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            self.found_full_at = time.monotonic()
        if code == READ_ONLY:  # after a failover, a new connection may find the new primary
            context.is_disconnect = True
        if code == sqlite3.SQLITE_READONLY:
            raise Unavailable(f"the database {self} is read-only")

    def refuse_if_unwritable(self, session: Session) -> None:
        if reason := self._why_not_writable(session):
            raise Unavailable(f"the database {self} takes no writes: {reason}")

    def _why_not_writable(self, session: Session) -> str | None:
        """As far as can be told without writing, which might wait for another writer."""
        if time.monotonic() - self.found_full_at < NO_ROOM_SECONDS:
            return "its disk is full"
        if self.file:
            return "its disk is full" if shutil.disk_usage(self.file.parent).free < LEAST_ROOM else None
        read_only = func.pg_is_in_recovery() | (func.current_setting("default_transaction_read_only") == "on")
        return "it is a standby, or read-only" if session.scalar(select(read_only)) else None

    def glance(self, look: Callable[[Session], Seen]) -> Seen:
        """Read without a transaction, so that each statement is one round trip. For key checks and polls."""
        with self.reporting_outages(), Session(self.glancer) as session:
            try:
                return look(session)
            except exc.DBAPIError as error:
                if not error.connection_invalidated:
                    raise
                session.rollback()  # the connection was from before a restart
                return look(session)

    @contextmanager
    def read(self) -> Iterator[Session]:
        """One consistent snapshot, which never waits for a writer and cannot write."""
        with self.reporting_outages(), self.reading() as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """One transaction: committed at the end, rolled back by an exception. Never nest two."""
        with self.reporting_outages(), self.writing.begin() as session:
            yield session

    @contextmanager
    def reporting_outages(self) -> Iterator[None]:
        try:
            yield
        except exc.SQLAlchemyError as error:
            cause = str(getattr(error, "orig", "every connection is in use")).partition("\n")[0]
            if _code_of(getattr(error, "orig", error)) in NO_RIGHT:
                raise Unavailable(f"the role lacks a right in {self} ({cause}): {self._grants}") from error
            if not is_outage(error):
                raise
            raise Unavailable(f"the database {self} is not available: {cause}") from error

    @property
    def _grants(self) -> str:
        role, name = self.url.username or "ROLE", self.url.database
        return (
            f'make it the owner, or run GRANT CREATE ON DATABASE "{name}" TO "{role}" '
            f'and GRANT ALL ON SCHEMA public TO "{role}"'
        )

    def close(self) -> None:
        for engine in (self.glancer, self.reader, self.writer):
            engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _code_of(error: BaseException) -> object:
    """SQLite's primary result code, or PostgreSQL's SQLSTATE."""
    return getattr(error, "sqlstate", None) or getattr(error, "sqlite_errorcode", 0) & 0xFF


def is_outage(error: BaseException) -> bool:
    """Whether the database is down, full or busy, so that the same statement may work later."""
    if not isinstance(error, exc.DBAPIError):
        return isinstance(error, exc.TimeoutError)
    if isinstance(error.orig, sqlite3.Error):
        return _code_of(error.orig) in SQLITE_OUTAGES
    past_a_limit = str(getattr(error.orig, "sqlstate", "")).startswith("54")
    return error.connection_invalidated or (isinstance(error, exc.OperationalError) and not past_a_limit)


def is_postgresql(session: Session) -> bool:
    return session.get_bind().dialect.name == "postgresql"


def upsert(session: Session, table: Any) -> "postgresql.Insert | sqlite.Insert":
    """An INSERT that has `on_conflict_do_nothing` and `on_conflict_do_update` on either database."""
    if is_postgresql(session):
        from sqlalchemy.dialects import postgresql

        return postgresql.insert(table)
    from sqlalchemy.dialects import sqlite

    return sqlite.insert(table)


@contextmanager
def undone_if(session: Session, dry_run: bool) -> Iterator[None]:
    """A dry run does the real work and takes it back, so that it cannot differ from the real thing."""
    savepoint = session.begin_nested() if dry_run else None
    yield
    if savepoint:
        savepoint.rollback()
