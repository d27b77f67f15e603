"""Lists in pages. A cursor holds the sort key of the last row, so a late page costs no more than the first."""

import base64
import json
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any, Generic, TypeVar

from pydantic import Field
from sqlalchemy import BigInteger, Select, literal, tuple_
from sqlalchemy.orm import Session

from service.common.schemas import Reply
from solvers.errors import InputError

DEFAULT_LIMIT = 100
MOST_ITEMS = 1000
Item = TypeVar("Item")


@dataclass(frozen=True)
class Paging:
    limit: int = DEFAULT_LIMIT
    cursor: str | None = None


class Page(Reply, Generic[Item]):
    items: list[Item]
    next: str | None = Field(description="The `cursor` of the next page; null on the last.")


def paginate(
    session: Session,
    query: Select[*tuple[Any, ...]],
    keys: Sequence[Any],
    paging: Paging,
    show: Callable[..., Item],
    descending: bool = False,
) -> Page[Item]:
    """One page of `query`, ordered by `keys`, which are never null and together unique.

    `show` makes an item of each row, and gets the row's columns as its arguments.
    """
    if not 1 <= paging.limit <= MOST_ITEMS:
        raise InputError(f"the limit must be from 1 to {MOST_ITEMS:,}", "limit")
    if paging.cursor:
        last = tuple_(*_decode(paging.cursor, keys))
        query = query.where(tuple_(*keys) < last if descending else tuple_(*keys) > last)
    query = query.add_columns(*(key.label(None) for key in keys))
    query = query.order_by(*(key.desc() if descending else key for key in keys))
    rows = session.execute(query.limit(paging.limit + 1)).all()
    more = len(rows) > paging.limit
    return Page(
        items=[show(*row[: -len(keys)]) for row in rows[: paging.limit]],
        next=_encode(rows[paging.limit - 1][-len(keys) :]) if more else None,
    )


def every_item(read_page: Callable[[Paging], Page[Item]]) -> Iterator[Item]:
    """All the items of a list, read a page at a time."""
    page = read_page(Paging(MOST_ITEMS))
    yield from page.items
    while page.next:
        page = read_page(Paging(MOST_ITEMS, page.next))
        yield from page.items


def _encode(values: Sequence[Any]) -> str:
    return base64.urlsafe_b64encode(json.dumps(list(values), default=str).encode()).decode().rstrip("=")


def _decode(cursor: str, keys: Sequence[Any]) -> list[Any]:
    try:
        values = json.loads(base64.urlsafe_b64decode(cursor + "=="))
        return [_bound(value, key.type) for value, key in zip(values, keys, strict=True)]
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise InputError("the cursor is not the `next` of a page of this list", "cursor") from None


def _bound(value: Any, column_type: Any) -> Any:
    """A cursor comes from outside: only a value that the column could hold reaches the database."""
    kind = column_type.python_type
    if kind is datetime and datetime.fromisoformat(value).tzinfo:
        return literal(datetime.fromisoformat(value).astimezone(UTC), column_type)
    if kind is date:
        return literal(date.fromisoformat(value), column_type)
    if kind is int and type(value) is int and abs(value) < 2**63:
        return literal(value, BigInteger)
    if kind is float and math.isfinite(value):
        return literal(float(value), column_type)
    if kind is str and isinstance(value, str) and b"\0" not in value.encode():
        return literal(value, column_type)
    raise ValueError(value)
