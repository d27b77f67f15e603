"""Reading and writing very many rows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

from sqlalchemy.orm import Session

from service.common.db.database import is_postgresql

VALUES_IN_A_BATCH = 5_000

Value = TypeVar("Value")


def as_stored(session: Session, column: Any) -> Callable[[Any], Any]:
    """Turns a value into what `insert_stored` takes for this column."""
    dialect = session.get_bind().dialect
    return column.type.dialect_impl(dialect).bind_processor(dialect) or (lambda value: value)


def insert_stored(session: Session, table: Any, rows: Sequence[tuple[Any, ...]]) -> None:
    """Whole rows, straight to the driver, which is several times quicker for very many."""
    names, mark = table.__table__.columns.keys(), "%s" if is_postgresql(session) else "?"
    statement = f"INSERT INTO {table.__tablename__} ({', '.join(names)}) VALUES ({', '.join([mark] * len(names))})"
    session.flush()
    session.connection().exec_driver_sql(statement, rows)


def renew_statistics(session: Session, *tables: Any) -> None:
    """After adding many rows. Until autovacuum comes, PostgreSQL would take them for few and join them slowly."""
    if is_postgresql(session):
        session.connection().exec_driver_sql(f"ANALYZE (SKIP_LOCKED) {', '.join(t.__tablename__ for t in tables)}")


def in_batches(values: Iterable[Value]) -> Iterator[list[Value]]:
    """For `IN` lists, since both databases limit the parameters of a statement."""
    rest = iter(values)
    while batch := list(islice(rest, VALUES_IN_A_BATCH)):
        yield batch
