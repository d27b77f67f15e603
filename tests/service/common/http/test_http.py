"""The conventions that every route gets, shown on small routes of the test's own."""

import json
import logging
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi import UploadFile
from sqlalchemy import func, select, update

from service.access.guards import Planner
from service.app import create_app
from service.common.db.database import Database
from service.common.db.tables import IdempotencyKey, now
from service.common.errors import Conflict
from service.common.http import idempotency
from service.common.http.middleware import MOST_BYTES
from service.common.http.routing import API, Writing, subject_router
from service.common.schemas import Day, Schema
from service.common.settings import Settings
from service.jobs.tables import WorkerRow

sqlite_only = pytest.mark.parametrize("backend", ["sqlite"])
router = subject_router("test")


class Note(Schema):
    text: str
    days: list[Day] = []  # noqa: RUF012


def count(session):
    return session.scalar(select(func.count()).select_from(WorkerRow))


@router.post("/notes", status_code=201)
def add_note(note: Note, session: Writing, _: Planner) -> int:
    session.add(WorkerRow(id=str(now()), host=note.text, alive_until=now()))
    session.flush()
    if note.text == "refuse":
        raise Conflict("not this one")
    if note.text == "break":
        raise ZeroDivisionError("the inner cause")
    return count(session)


@router.post("/uploads")
def upload(file: UploadFile, session: Writing, _: Planner) -> int:
    session.add(WorkerRow(id=str(now()), host="", alive_until=now()))
    return file.size


@pytest.fixture(scope="module")
def shared_app():
    app = create_app(Settings(), Database("sqlite:///never-opened.db"))
    app.include_router(router, prefix=API)
    return app


@pytest.fixture
def stored(database):
    def read():
        with database.read() as session:
            return count(session)

    return read


def post(client, text, key="k1", **headers):
    return client.post("/notes", json={"text": text}, headers={"Idempotency-Key": key, **headers})


def test_a_repeated_key_returns_the_first_reply_and_with_another_body_is_refused(client, stored):
    first, again, other = post(client, "a"), post(client, "a"), post(client, "b")
    assert (first.status_code, first.json()) == (again.status_code, again.json()) == (201, 1)
    assert [reply.headers.get("Idempotent-Replayed") for reply in (first, again)] == [None, "true"]
    assert (other.status_code, other.json()["errors"][0]["field"]) == (422, "Idempotency-Key")
    assert stored() == 1


def test_twins_that_arrive_at_once_write_once(client, stored):
    with ThreadPoolExecutor(16) as pool:
        replies = list(pool.map(lambda _: post(client, "a"), range(16)))
    assert {(reply.status_code, reply.json()) for reply in replies} == {(201, 1)}
    assert stored() == 1


def test_a_refused_request_stores_nothing_and_leaves_its_key_free(client, stored):
    assert post(client, "refuse").status_code == 409
    assert post(client, "a").json() == stored() == 1


@sqlite_only
def test_a_write_whose_key_cannot_be_stored_is_not_stored_either(client, stored, monkeypatch):
    monkeypatch.setattr(
        idempotency.KeyedRequest, "remember", lambda _, session, __: session.add(IdempotencyKey(caller="", key=""))
    )
    assert post(client, "a").status_code == 500
    assert stored() == 0


@sqlite_only
def test_each_caller_has_keys_of_its_own(client, key_for):
    anna, bert = key_for("planner"), key_for("planner")
    assert [post(client, "a", **caller).json() for caller in (anna, bert, anna)] == [1, 2, 1]


@sqlite_only
def test_an_upload_sent_again_is_the_same_request(client, stored):
    for _ in range(2):
        assert client.post("/uploads", files={"file": b"abc"}, headers={"Idempotency-Key": "k"}).json() == 3
    assert stored() == 1


@sqlite_only
def test_only_old_keys_are_forgotten(client, database):
    post(client, "a", "old"), post(client, "a", "new")
    with database.write() as session:
        session.execute(update(IdempotencyKey).filter_by(key="old").values(created_at=now() - idempotency.KEPT_FOR))
        idempotency.forget_old_keys(session)
    assert [post(client, "a", key).json() for key in ("new", "old")] == [2, 3]


@sqlite_only
def test_bad_input_is_a_problem_document_that_names_every_field(client):
    reply = client.post("/notes", json={"days": ["2026-03-02", "9999-12-31"], "txet": "a"})
    assert (reply.status_code, reply.headers["Content-Type"]) == (422, "application/problem+json")
    assert [error["field"] for error in reply.json()["errors"]] == ["text", "days.1", "txet"]
    assert "days.1: the year must be from 1900 to 2999" in reply.json()["detail"]


@sqlite_only
def test_a_body_that_cannot_be_read_or_stored_says_why(client):
    for body, media_type, cause in [
        (b'{"text": ', "application/json", "not valid JSON"),
        (b'{"text": "\xff"}', "application/json", "not valid JSON"),
        (b"[" * 100_000, "application/json", "not valid JSON"),
        (b'{"text": "a"}', "application/x-www-form-urlencoded", "Content-Type: application/json"),
        (rb'{"text": "a\u0000"}', "application/json", "text: text cannot hold a NUL"),
        (rb'{"text": "\ud800"}', "application/json", "surrogate"),
    ]:
        reply = client.post("/notes", content=body, headers={"Content-Type": media_type})
        assert (reply.status_code, cause in reply.json()["detail"]) == (422, True), reply.text
    whole_pair = json.dumps({"text": "\N{FACTORY}"})
    assert client.post("/notes", content=whole_pair, headers={"Content-Type": "application/json"}).status_code == 201


@sqlite_only
def test_a_request_past_the_limit_is_refused_whether_or_not_it_declares_its_length(client):
    declared = client.post("/notes", headers={"Content-Length": str(MOST_BYTES + 1)})
    streamed = client.post("/notes", content=iter([b" " * (MOST_BYTES + 1)]))
    assert (declared.status_code, streamed.status_code) == (413, 413)
    assert "20 MB" in streamed.json()["detail"]
    assert client.post("/uploads", files={"file": bytes(MOST_BYTES)}).json() == MOST_BYTES


@sqlite_only
def test_a_failure_of_ours_is_logged_under_the_request_id_and_not_shown(client, stored, caplog):
    with caplog.at_level(logging.ERROR):
        reply = post(client, "break", **{"X-Request-ID": "mes-42"})
    assert (reply.status_code, reply.headers["X-Request-ID"], stored()) == (500, "mes-42", 0)
    assert "mes-42" in reply.json()["detail"]
    assert "the inner cause" in caplog.text
    assert "the inner cause" not in reply.text


@sqlite_only
def test_an_unknown_path_or_method_is_a_problem_document_too(client):
    assert client.get("/nothing").json()["status"] == 404
    reply = client.delete("/me")
    assert (reply.json()["status"], reply.headers["Allow"]) == (405, "GET")


def test_a_query_parameter_that_is_passed_over_is_named_in_the_reply(client):
    assert "Ignored-Parameters" not in client.get("/products?archived=true&limit=5").headers
    reply = client.get("/products", params={"archivd": "true", "limit": 5, "a\r\nb": ""})
    assert (reply.status_code, reply.headers["Ignored-Parameters"]) == (200, "archivd, a%0D%0Ab")
