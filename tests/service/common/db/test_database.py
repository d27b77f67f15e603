from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta, timezone

import pytest
from sqlalchemy import exc, func, select

from service.common.db.database import Database
from service.common.db.locks import lock
from service.common.db.migrate import open_database
from service.common.errors import Unavailable
from service.common.settings import load_settings
from service.jobs.tables import WorkerRow
from solvers.errors import InputError
from tests.support.postgres import free_port

NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)
COUNT = select(func.count()).select_from(WorkerRow)


def row(name, at=NOON):
    return WorkerRow(id=name, host="here", alive_until=at)


def test_an_instant_comes_back_in_utc(database):
    with database.write() as session:
        session.add(row("a", NOON.astimezone(timezone(timedelta(hours=5, minutes=30)))))
    with database.read() as session:
        assert session.scalar(select(WorkerRow.alive_until)).isoformat() == "2026-03-02T12:00:00+00:00"


def test_a_read_sees_one_snapshot_and_cannot_write(database):
    with database.read() as reading:
        assert reading.scalar(COUNT) == 0
        with database.write() as writing:
            writing.add(row("a"))
        assert reading.scalar(COUNT) == 0
        reading.add(row("b"))
        with pytest.raises(exc.DBAPIError, match=r"read-?only"):
            reading.flush()


def test_writers_that_take_one_lock_take_turns(database_url):
    def count_up(_):
        with Database(database_url) as own:
            for _ in range(5):
                with own.write() as session:
                    lock(session, "counting")
                    session.add(row(str(session.scalar(COUNT))))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(count_up, range(4)))
    with Database(database_url) as database, database.read() as session:
        assert session.scalar(COUNT) == 20


@pytest.mark.parametrize(
    "url", ["hunter2", "mysql://it:hunter2@localhost/x", "sqlite://", "postgresql://a:hunter2@b:c"]
)
def test_a_url_that_cannot_be_used_is_refused_without_repeating_it(url):
    with pytest.raises(InputError, match="write sqlite:///FILE or postgresql://") as refused:
        Database(url)
    assert "hunter2" not in str(refused.value)


def test_a_database_that_cannot_be_opened_is_named_without_its_password(tmp_path):
    (tmp_path / "notes.db").write_text("not a database, though long enough to have a header" * 9)
    closed = f"postgresql://it:hunter2@127.0.0.1:{free_port()}/plant?password=hunter2"
    for url in (closed, f"sqlite:///{tmp_path}/notes.db", f"sqlite:///{tmp_path}/no/folder.db"):
        with pytest.raises(Unavailable, match="is not available: ") as refused:
            open_database(url)
        assert "hunter2" not in str(refused.value)


def test_a_bad_setting_is_named(monkeypatch):
    monkeypatch.setenv("TAKTLINE_QUEUE_LIMIT", "many")
    with pytest.raises(InputError, match=r"TAKTLINE_QUEUE_LIMIT: .* integer"):
        load_settings()
