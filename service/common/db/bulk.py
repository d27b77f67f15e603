"""Reading and writing very many rows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar, cast

from sqlalchemy import ARRAY, ColumnElement, Select, Text, any_, literal
from sqlalchemy.orm import Session

from service.common.db.database import is_postgresql

VALUES_IN_A_BATCH = 5_000

Value = TypeVar("Value")
Row = tuple[Any, ...]


def as_stored(session: Session, column: Any) -> Callable[[Any], Any]:
    """Turns a value into what `insert_stored` takes for this column."""
    dialect = session.get_bind().dialect
    return column.type.dialect_impl(dialect).bind_processor(dialect) or (lambda value: value)


def insert_stored(session: Session, columns: Iterable[Any], rows: Iterable[Row]) -> None:
    """Straight to the driver, which is several times quicker for very many. The columns are of one table."""
    columns = list(columns)
    start = f"INSERT INTO {columns[0].table.name} ({_names(columns)})"
    if is_postgresql(session):
        _send(session, f"{start} SELECT * FROM {_unnested(session, columns)}", rows)
    else:
        _send(session, f"{start} VALUES ({', '.join('?' * len(columns))})", rows)


def update_stored(session: Session, columns: Sequence[Any], rows: Iterable[Row]) -> None:
    """As `insert_stored`, for rows that exist. The last column is their key."""
    table, (*changed, key) = columns[0].table.name, (column.name for column in columns)
    if is_postgresql(session):
        values = ", ".join(f"{name} = new.{name}" for name in changed)
        source = f"{_unnested(session, columns)} AS new ({_names(columns)})"
        _send(session, f"UPDATE {table} SET {values} FROM {source} WHERE {table}.{key} = new.{key}", rows)
    else:
        _send(session, f"UPDATE {table} SET {', '.join(f'{name} = ?' for name in changed)} WHERE {key} = ?", rows)


def _names(columns: Sequence[Any]) -> str:
    return ", ".join(column.name for column in columns)


def _unnested(session: Session, columns: Sequence[Any]) -> str:
    dialect = session.get_bind().dialect
    return f"unnest({', '.join(f'%b::{column.type.compile(dialect)}[]' for column in columns)})"


def _send(session: Session, statement: str, rows: Iterable[Row]) -> None:
    """PostgreSQL gets an array for each column, since a statement for each row costs it far more."""
    session.flush()
    for batch in in_batches(rows):
        values = tuple(map(list, zip(*batch, strict=True))) if is_postgresql(session) else batch
        session.connection().exec_driver_sql(statement, values)


def among(session: Session, column: Any, values: Iterable[str]) -> ColumnElement[bool]:
    """`IN`, for hundreds of texts. PostgreSQL gets them as one array, so the statement is the same each time."""
    if is_postgresql(session):
        return cast(ColumnElement[bool], column == any_(literal(list(values), ARRAY(Text))))
    return cast(ColumnElement[bool], column.in_(values))


def read_growing(session: Session, query: Select[*tuple[Any, ...]]) -> Sequence[Any]:
    """The rows of a query on a table that grows fast.

    PostgreSQL keeps the query plan of a repeated statement, and one from when the table was small reads all of it.
    """
    if not is_postgresql(session):
        return session.execute(query).all()
    session.connection().exec_driver_sql("SET LOCAL plan_cache_mode = force_custom_plan")
    rows = session.execute(query).all()
    session.connection().exec_driver_sql("SET LOCAL plan_cache_mode TO DEFAULT")
    return rows


def renew_statistics(session: Session, *tables: Any) -> None:
    """After adding many rows. Until autovacuum comes, PostgreSQL would take them for few and join them slowly."""
    if is_postgresql(session):
        session.connection().exec_driver_sql(f"ANALYZE (SKIP_LOCKED) {', '.join(t.__tablename__ for t in tables)}")


def in_batches(values: Iterable[Value]) -> Iterator[list[Value]]:
    """Both databases limit the parameters of a statement."""
    rest = iter(values)
    while batch := list(islice(rest, VALUES_IN_A_BATCH)):
        yield batch
