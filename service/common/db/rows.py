"""Copying rows between SQLite and PostgreSQL. Tables are read from PostgreSQL itself, so any revision will do."""

from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import JSON, Column, Connection, MetaData, Table, Text, cast, column, func, insert, select, table
from sqlalchemy.sql.expression import ColumnClause

BATCH = 500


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
