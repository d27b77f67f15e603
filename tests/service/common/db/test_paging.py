import base64
import json
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import select

from service.access.tables import ApiKey
from service.common.db.paging import Paging, paginate
from solvers.errors import InputError

START = datetime(2026, 3, 2, tzinfo=UTC)
KEYS = [ApiKey.created_at, ApiKey.role, ApiKey.id]


def add(session, numbers):
    for number in numbers:
        at = START + timedelta(microseconds=number // 3)
        session.add(ApiKey(id=number, name=str(number), role="mes", digest=str(number), created_by="", created_at=at))


def page(session, cursor=None, descending=False):
    return paginate(session, select(ApiKey.id), KEYS, Paging(4, cursor), int, descending)


def test_pages_split_ties_and_end_without_an_empty_one(session):
    add(session, range(1, 9))
    first = page(session)
    last = page(session, first.next)
    assert (first.items, last.items, last.next) == ([1, 2, 3, 4], [5, 6, 7, 8], None)


def test_rows_added_between_pages_repeat_none(session):
    add(session, range(1, 7))
    first = page(session, descending=True)
    add(session, [7, 8])
    assert first.items + page(session, first.next, descending=True).items == [6, 5, 4, 3, 2, 1]


def test_a_cursor_from_elsewhere_is_bad_input(session):
    at = START.isoformat()
    forged = [None, [], [at, "mes"], [1, "mes", 1], ["2026-03-02", "mes", 1], [at, "\0", 1], [at, "mes", 2**63]]
    for cursor in ["!", "é", *(base64.urlsafe_b64encode(json.dumps(values).encode()).decode() for values in forged)]:
        with pytest.raises(InputError, match="cursor"):
            page(session, cursor)
