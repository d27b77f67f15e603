"""What a plant's IT puts around the service: poolers, proxies, standbys, narrow rights and odd paths."""

import os
import re
import shutil
import socket
import sqlite3
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest
from fastapi.testclient import TestClient
from sqlalchemy import exc, select, text

from service.app import create_app
from service.cli.commands.operating.serve import _port
from service.common.db import engines
from service.common.db.database import Database
from service.common.db.migrate import copy_sqlite
from service.common.db.transfer import back_up
from service.common.errors import Unavailable
from service.common.http.routing import API, TURNS, attach
from service.common.settings import Settings
from service.jobs.setup import set_up
from service.lines.actions import get_line
from solvers.errors import InputError
from tests.support.plant import WAIT, plan_request, set_up_lines
from tests.support.postgres import Cluster, pgbouncer
from tests.support.processes import Server, eventually
from tests.support.visitor import Visitor

on_postgresql = pytest.mark.parametrize("backend", ["postgresql"])
on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])


def test_a_server_is_set_up_and_plans_through_pgbouncer(cluster, new_database_url, tmp_path, missing):
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin") or missing("no pgbouncer")
    url = new_database_url("postgresql", migrated=False)
    with pgbouncer(program, cluster) as port, Server(url.replace(str(cluster.port), str(port)), tmp_path) as server:
        set_up_lines(server.client, "easy")
        made = server.client.post("/lines/easy/plans", json=plan_request(release=True), headers=WAIT).json()
        with ThreadPoolExecutor(6) as pool:
            paths = ["/lines/easy", f"/lines/easy/dispatch?date={made['date']}"] * 30
            assert {reply.status_code for reply in pool.map(server.client.get, paths)} == {200}
        assert "ERROR" not in server.log
        with socket.create_connection(("127.0.0.1", server.client.base_url.port)) as plain:
            plain.sendall(b"GET /api/v1/lines HTTP/1.0\r\nHost: 127.0.0.1\r\n\r\n")  # as a bare nginx asks
            assert b" 403 " in plain.recv(100)
        head, whole = server.client.head("/lines/easy"), server.client.get("/lines/easy")
        assert (head.status_code, head.content, head.headers["etag"]) == (200, b"", whole.headers["etag"])


@on_postgresql
def test_a_stuck_line_leaves_the_turns_to_others_and_its_holder_loses_the_lock(client, database, monkeypatch):
    set_up_lines(client, "easy", "hard")
    waiting = text(
        "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"
    )
    with ThreadPoolExecutor(2 * TURNS) as pool, database.writing() as frozen:
        get_line(frozen, "easy", lock=True)
        assert frozen.scalar(text("SHOW idle_in_transaction_session_timeout")) == f"{engines.LONGEST_IDLE}s"
        stuck = [pool.submit(client.patch, "/lines/easy", json={"name": f"{n}"}) for n in range(2 * TURNS)]
        eventually(lambda: database.glance(lambda session: session.scalar(waiting)))
        assert client.patch("/lines/hard", json={"name": "Free"}).status_code == 200
        assert not any(each.done() for each in stuck)
        frozen.execute(text("SET LOCAL idle_in_transaction_session_timeout = 1"))
        assert {each.result().status_code for each in stuck} == {200}
        with pytest.raises(exc.DBAPIError):
            frozen.commit()


def test_a_standby_is_read_from_but_is_not_ready_and_takes_no_write(postgres_binaries, shared_app):
    with Cluster(postgres_binaries) as own, Database(own.create("plant")) as database:
        set_up(database, Settings())
        attach(shared_app, Settings(), database)
        client = TestClient(shared_app, base_url=f"http://localhost{API}", client=("127.0.0.1", 1))
        set_up_lines(client, "easy")
        own.stop()
        (own.folder / "data" / "standby.signal").touch()
        own.start()
        replies = client.get("/lines/easy"), client.get("http://localhost/readyz"), client.patch("/lines/easy", json={})
        assert [reply.status_code for reply in replies] == [200, 503, 503]
        with pytest.raises(Unavailable, match="standby"):
            set_up(database, Settings())


@on_sqlite
def test_a_full_disk_is_not_ready(client, database):
    with pytest.raises(Unavailable, match="full"), database.write() as session:
        session.execute(text("PRAGMA max_page_count = 1"))
        session.execute(text("CREATE TABLE big AS SELECT zeroblob(5000000)"))
    assert client.get("http://localhost/readyz").status_code == 503


@pytest.mark.parametrize("grant", ["ALL ON SCHEMA public", "CREATE ON DATABASE {name}"])
def test_a_role_without_a_right_is_told_which_to_grant(cluster, new_database_url, grant):
    url, role = new_database_url("postgresql", migrated=False), f"role_{uuid.uuid4().hex[:8]}"
    with psycopg.connect(url, autocommit=True) as owner:
        owner.execute(f"CREATE USER {role} PASSWORD 'p'; REVOKE ALL ON SCHEMA public FROM PUBLIC")
        owner.execute(f"GRANT {grant.format(name=owner.info.dbname)} TO {role}")
        with Database(url.replace("taktline@", f"{role}:p@")) as database:
            with pytest.raises(Unavailable, match="lacks a right") as refusal:
                set_up(database, Settings())
            for statement in re.findall(r'GRANT .*? TO "\w+"', str(refusal.value)):
                owner.execute(statement)
            set_up(database, Settings())


def test_a_database_of_bytes_and_a_url_without_one_are_refused(cluster):
    cluster.execute("CREATE DATABASE bytes ENCODING 'SQL_ASCII' TEMPLATE template0")
    with pytest.raises(InputError, match="SQL_ASCII"), Database(cluster.url("bytes")) as database:
        set_up(database, Settings())
    with pytest.raises(InputError, match="names no database"):
        Database(cluster.url(""))


def test_a_sqlite_path_may_have_any_character(tmp_path, monkeypatch):
    (folder := tmp_path / "100%25 sure?").mkdir()
    monkeypatch.chdir(folder)
    with Database("sqlite:///why? 5%.db") as database:
        set_up(database, Settings())
        back_up(database, folder / "copy.db")
        with database.read() as session:
            assert session.scalar(select(text("count(*) FROM queues"))) == 2
    assert {path.name for path in tmp_path.rglob("*") if path.is_file()} == {"why? 5%.db", "copy.db"}


@on_sqlite
def test_a_backup_needs_no_file_beside_it_and_an_older_one_is_read_without(database, tmp_path):
    back_up(database, backup := tmp_path / "backup.db")
    with closing(sqlite3.connect(backup)) as older:
        assert older.execute("PRAGMA journal_mode").fetchone() == ("delete",)
        older.execute("PRAGMA journal_mode = WAL")
    (tmp_path / "backup.db-wal").symlink_to(tmp_path / "nowhere" / "wal")  # it cannot be made, even by root
    copy_sqlite(backup, tmp_path / "restored.db")
    assert (tmp_path / "restored.db").stat().st_size == backup.stat().st_size


@on_sqlite
@pytest.mark.parametrize("header", ["X-Forwarded-For", "Forwarded", "Via", "X-Real-IP"])
def test_without_keys_a_request_through_a_proxy_is_refused(client, key_for, header):
    for address in ("/lines", "http://localhost/"):
        assert client.get(address, headers={header: "127.0.0.1"}).status_code == 403
    assert client.get("/lines", headers={header: "127.0.0.1", **key_for("viewer")}).status_code == 200


@on_sqlite
def test_under_a_sub_path_behind_tls_a_browser_gets_a_secure_token_that_ends_with_its_key(database, key_for):
    key = key_for("planner")
    with TestClient(create_app(Settings(root_path="/plant/"), database)) as client:
        visitor = Visitor(client)
        assert visitor.get("/products", follow_redirects=False).headers["location"].startswith("/plant/sign-in")
        token = re.search(r'name="csrf_token" value="(\w+)"', visitor.get("/plant/sign-in").text)[1]
        fields = {"key": key["Authorization"].removeprefix("Bearer ")}
        behind_tls = {"headers": {"X-Forwarded-Proto": "https"}, "follow_redirects": False}
        cookie = visitor.post("/plant/sign-in", fields, token, **behind_tls).headers["set-cookie"]
        assert "Secure" in cookie and "Path=/plant" in cookie and fields["key"] not in cookie
        signed_in = {"Cookie": cookie.partition(";")[0]}
        page = visitor.get("/plant/new-product", headers=signed_in).text
        assert all(link.startswith("/plant/") for link in re.findall(r'(?:href|src|action)="(.*?)"', page))
        with database.write() as session:
            session.execute(text("UPDATE sign_ins SET expires_at = '2020-01-01 00:00:00'"))
        assert visitor.get("/plant/new-product", headers=signed_in, follow_redirects=False).status_code == 303


def test_the_port_that_kubernetes_sets_is_passed_over():
    assert [_port(given) for given in ("tcp://10.0.0.7:80", "9000")] == [8000, 9000]
