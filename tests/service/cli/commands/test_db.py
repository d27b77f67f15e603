import threading

import pytest
from sqlalchemy import select
from typer.testing import CliRunner

from service.access.actions import holder_of
from service.common.db.database import Database
from service.common.db.migrate import upgrade
from service.common.db.tables import all_tables
from service.jobs.attempt import JobAttempt
from service.jobs.heartbeats import beat
from tests.support.cli import app
from tests.support.plant import DAY, DEMAND, plan_request, set_up_lines

sqlite_only = pytest.mark.parametrize("backend", ["sqlite"])


def db(*arguments, url=None, **environment):
    environment |= {"TAKTLINE_DATABASE_URL": url} if url else {}
    return CliRunner().invoke(app, ["db", *map(str, arguments)], env=environment)


def contents(url):
    with Database(url) as database, database.read() as session:
        tables = [table for table in all_tables().sorted_tables if table.name != "restores"]  # a restore adds a row
        return {table.name: sorted(map(repr, session.execute(select(table)))) for table in tables}


def plan(client, database):
    job = client.post("/lines/easy/plans", json=plan_request(release=True), headers={"Idempotency-Key": "k"}).json()
    JobAttempt(database, job["id"], "test", threading.Event()).run()


@pytest.fixture
def filled(client, database, database_url):
    set_up_lines(client, "easy")
    client.put(f"/lines/easy/demand/{DAY}/day", json={"units": DEMAND}).raise_for_status()
    plan(client, database)
    before = contents(database_url)
    assert all(before[name] for name in ("plans", "units", "jobs", "events", "idempotency_keys"))
    return before


def test_a_backup_restores_every_row_into_the_other_database(backend, filled, new_database_url, tmp_path):
    other = new_database_url("sqlite" if backend == "postgresql" else "postgresql", migrated=False)
    assert db("backup", tmp_path / "plant.db").exit_code == 0
    assert db("restore", tmp_path / "plant.db", url=other).exit_code == 0
    assert contents(other) == filled


@sqlite_only
def test_after_a_copy_to_postgresql_work_goes_on_there(filled, client, database_url, new_database_url):
    target = new_database_url("postgresql")
    assert db("copy", target).exit_code == 0
    assert contents(target) == contents(database_url) == filled
    with Database(target) as copied:
        client.app.state.database = copied
        assert client.post("/lines/easy/plans/1/restore").json()["version"] == 2
        set_up_lines(client, "hard")


def test_a_restore_replaces_data_only_when_told_and_never_under_a_live_worker(client, database, database_url, tmp_path):
    set_up_lines(client, "easy")
    db("backup", file := tmp_path / "plant.db")
    backed_up = contents(database_url)
    client.post("/lines/easy/archive")
    assert "--replace" in db("restore", file).stderr
    with database.write() as session:
        beat(session, "worker", 60)
    assert "stop every server and worker" in db("restore", file, "--replace").stderr
    with database.write() as session:
        beat(session, "worker", -1)
    assert client.get("/lines/easy").json()["archived"]
    assert db("restore", file, "--replace").exit_code == 0
    assert contents(database_url) == backed_up


def test_an_older_database_is_backed_up_as_it_is_and_migrated_when_restored(backend, new_database_url, tmp_path):
    old, new = new_database_url(backend, migrated=False), f"sqlite:///{tmp_path}/new.db"
    with Database(old) as database:
        upgrade(database, "0001")
    assert db("backup", tmp_path / "old.db", url=old).exit_code == 0
    assert db("restore", tmp_path / "old.db", url=new).exit_code == 0
    assert contents(new)["plans"] == []
    assert "from revision 0001" in db("upgrade", url=old).stdout


@sqlite_only
def test_a_bad_file_is_refused_and_nothing_is_lost(client, database, database_url, tmp_path):
    set_up_lines(client, "easy")
    before = contents(database_url)
    db("backup", good := tmp_path / "good.db")
    (tmp_path / "cut.db").write_bytes(good.read_bytes()[:50_000])
    (tmp_path / "text.db").write_text("task,time\n" * 100)
    (tmp_path / "empty.db").touch()
    for arguments, cause in [
        (["backup", good], "never overwrites"),
        (["backup", tmp_path / "no" / "folder.db"], "no folder"),
        (["restore", tmp_path / "absent.db", "--replace"], "no database at"),
        (["restore", tmp_path / "cut.db", "--replace"], "malformed"),
        (["restore", tmp_path / "text.db", "--replace"], "not a database"),
        (["restore", tmp_path / "empty.db", "--replace"], "not a Taktline database"),
        (["copy", database_url, "--replace"], "the same database"),
    ]:
        result = db(*arguments)
        assert (result.exit_code, cause in result.stderr) == (2, True), result.output
    assert contents(database_url) == before


def test_upgrade_creates_the_database_and_its_first_key_once(tmp_path):
    url, secret = f"sqlite:///{tmp_path}/new.db", "s" * 24
    assert "Created" in db("upgrade", url=url, TAKTLINE_ADMIN_KEY=secret).stdout
    assert "up to date" in db("upgrade", url=url, TAKTLINE_ADMIN_KEY="t" * 24).stdout
    with Database(url) as database, database.read() as session:
        assert (holder_of(session, secret).role, holder_of(session, "t" * 24)) == ("admin", None)


def test_after_a_restore_no_unit_id_is_issued_twice(client, database, tmp_path):
    def issue(day):
        job = client.post("/lines/easy/plans", json=plan_request(date=day, release=True)).json()
        JobAttempt(database, job["id"], "test", threading.Event()).run()
        return [item["unit"] for item in client.get(f"/lines/easy/dispatch?date={day}&shift=day").json()["items"]]

    set_up_lines(client, "easy")
    seen = issue(DAY)
    db("backup", file := tmp_path / "plant.db")
    for _ in range(3):
        seen += issue("2026-03-03")
        assert db("restore", file, "--replace").exit_code == 0
    assert len(set(seen)) == len(seen) == 40


@sqlite_only
def test_a_workers_health_check_neither_creates_nor_migrates(tmp_path, backend):
    url = f"sqlite:///{tmp_path}/new/plant.db"

    def check():
        result = CliRunner().invoke(app, ["worker", "--check"], env={"TAKTLINE_DATABASE_URL": url})
        assert result.exit_code == 1
        return result.stderr

    assert "there is no database" in check() and not (tmp_path / "new").exists()
    (tmp_path / "new").mkdir()
    with Database(url) as database:
        upgrade(database, "0001")
        assert "is not up to date" in check()
        assert upgrade(database) == "0001"
    assert "No worker is alive" in check()
