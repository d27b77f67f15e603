"""The database, and the one transaction that each action runs in."""

import hashlib
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

from sqlalchemy import exc, func, select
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
VALUES_IN_A_BATCH = 5_000

Value = TypeVar("Value")


class Database:
    """Connects when first used, and again after an outage. `open_database` also brings it up to date."""

    def __init__(self, url: str) -> None:
        self.url = parse_url(url)
        self.glancer = make_engine(self.url, "glance")
        self.reader = make_engine(self.url, "read")
        self.writer = make_engine(self.url, "write")
        self.reading = sessionmaker(self.reader, expire_on_commit=False)
        self.writing = sessionmaker(self.writer, expire_on_commit=False)

    @property
    def file(self) -> Path | None:
        """Where a SQLite database is; None for PostgreSQL."""
        return Path(str(self.url.database)) if self.url.drivername == "sqlite" else None

    def __str__(self) -> str:
        """Its name for messages, without the password."""
        return str(self.file or self.url.set(drivername="postgresql", query={}))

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
            if not is_outage(error):
                raise
            cause = str(getattr(error, "orig", "every connection is in use")).partition("\n")[0]
            raise Unavailable(f"the database {self} is not available: {cause}") from error

    def close(self) -> None:
        for engine in (self.glancer, self.reader, self.writer):
            engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def is_outage(error: BaseException) -> bool:
    """Whether the database is down, full or busy, so that the same statement may work later."""
    if not isinstance(error, exc.DBAPIError):
        return isinstance(error, exc.TimeoutError)
    if isinstance(error.orig, sqlite3.Error):
        return getattr(error.orig, "sqlite_errorcode", 0) & 0xFF in SQLITE_OUTAGES
    past_a_limit = str(getattr(error.orig, "sqlstate", "")).startswith("54")
    return error.connection_invalidated or (isinstance(error, exc.OperationalError) and not past_a_limit)


def is_postgresql(session: Session) -> bool:
    return session.get_bind().dialect.name == "postgresql"


def lock(session: Session, name: str) -> None:
    """Take turns, until the transaction ends, with every writer that locks this name. SQLite's writers always do."""
    if is_postgresql(session):
        number = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], signed=True)
        session.execute(select(func.pg_advisory_xact_lock(number)))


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


def in_batches(values: Iterable[Value]) -> Iterator[list[Value]]:
    """For `IN` lists, since both databases limit the parameters of a statement."""
    rest = iter(values)
    while batch := list(islice(rest, VALUES_IN_A_BATCH)):
        yield batch
