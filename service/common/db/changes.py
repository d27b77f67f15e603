"""Whether anything in the database has changed, asked more cheaply than any table can be read."""

import sqlite3
from collections.abc import Hashable
from contextlib import closing

from sqlalchemy import Engine, exc


class SqliteChanges:
    """`data_version` is counted for one connection, which must never write, so it has one of its own."""

    blocks = False  # in WAL mode a reader waits for nobody

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.connection: sqlite3.Connection | None = None

    def mark(self) -> Hashable | None:
        """Equal to an earlier mark only if nothing was committed in between. None if that cannot be told."""
        try:
            if self.connection is None:
                self.connection = sqlite3.connect(str(self.engine.url.database), timeout=0, check_same_thread=False)
            return self.connection, self.connection.execute("PRAGMA data_version").fetchall()[0]
        except sqlite3.Error:
            return None

    def close(self) -> None:
        if self.connection:
            self.connection.close()
        self.connection = None


class PostgresqlChanges:
    """Every commit of a write changes the snapshot: the transaction leaves its list, or moves its end."""

    blocks = True

    def __init__(self, engine: Engine) -> None:
        self.engine = engine

    def mark(self) -> Hashable | None:
        failure = self.engine.dialect.loaded_dbapi.Error
        try:
            with closing(self.engine.raw_connection()) as connection:
                try:
                    query = "SELECT pg_postmaster_start_time()::text, pg_current_snapshot()::text"
                    return tuple(connection.cursor().execute(query).fetchone())
                except failure:
                    connection.invalidate()
                    raise
        except (failure, exc.SQLAlchemyError):
            return None

    def close(self) -> None:
        """Its connections are the engine's."""
