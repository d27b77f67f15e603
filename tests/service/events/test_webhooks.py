import shutil
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import update
from standardwebhooks import Webhook, WebhookVerificationError

from service.common.db.tables import now
from service.common.settings import Settings
from service.events.actions import record
from service.events.delivery import GIVE_UP_AFTER, Couriers, next_attempt
from service.events.tables import DeliveryRow, WebhookRow
from service.events.targets import check_target
from solvers.errors import InputError
from tests.support.processes import eventually
from tests.support.receiver import Receiver

on_both = pytest.mark.parametrize("backend", ["sqlite", "postgresql"])


@pytest.fixture
def backend():
    return "sqlite"


@pytest.fixture
def receiver():
    """Down until it is entered."""
    return Receiver()


@pytest.fixture
def settings(database_url, receiver):
    return Settings(database_url=database_url, webhook_targets=[receiver.url])


def deliver_due(database, settings):
    return sum(calls.result() for calls in Couriers(database, settings).send_out())


class Hooks:
    def __init__(self, client, database, settings, actor):
        self.client, self.database, self.settings, self.actor = client, database, settings, actor
        self.secret = client.post("/webhooks", json={"url": settings.webhook_targets[0]}).json()["secret"]

    def happen(self, kind="plan.released", line="L1"):
        with self.database.write() as session:
            record(session, self.actor, kind, line=line, version=1)

    def deliver(self):
        return deliver_due(self.database, self.settings)

    def let_time_pass(self, **values):
        with self.database.write() as session:
            session.execute(update(WebhookRow).values(held_until=None))
            session.execute(update(DeliveryRow).filter_by(state="pending").values(due_at=now(), **values))

    def log(self):
        items = self.client.get("/webhooks/1/deliveries").json()["items"]
        return [(item["state"], [attempt["status"] for attempt in item["attempts"]]) for item in items]


@pytest.fixture
def hooks(client, database, settings, actor):
    return Hooks(client, database, settings, actor)


def test_the_library_verifies_a_delivery_and_its_body_is_the_event_of_the_feed(hooks, receiver, client):
    hooks.happen()
    with receiver:
        assert (hooks.deliver(), hooks.deliver()) == (1, 0)
    [(body, headers)] = receiver.calls
    event = Webhook(hooks.secret).verify(body, headers)
    assert [event] == client.get("/events").json()["items"]
    assert (event["id"], event["data"]) == (headers["webhook-id"], {"line": "L1", "version": 1})
    with pytest.raises(WebhookVerificationError):
        Webhook(hooks.secret).verify(body.replace(b"L1", b"L2"), headers)
    assert not any(hooks.secret in client.get(path).text for path in ("/webhooks", "/webhooks/1", "/audit"))


@on_both
def test_a_receiver_that_was_down_or_failing_gets_it_later_under_the_same_id(hooks, receiver):
    hooks.happen()
    hooks.deliver()
    receiver.replies = [(503, {"Retry-After": "120"})]
    with receiver:
        hooks.let_time_pass()
        hooks.deliver()
        assert (
            hooks.client.get("/webhooks/1/deliveries/1").json()["next_attempt"]
            > f"{now() + timedelta(seconds=60):%Y-%m-%dT%H:%M:%S}"
        )
        assert hooks.deliver() == 0
        hooks.let_time_pass()
        hooks.deliver()
    assert hooks.log() == [("delivered", [None, 503, 204])]
    assert len({headers["webhook-id"] for _, headers in receiver.calls}) == 1


def test_retries_back_off_up_to_ten_minutes():
    waits = [(next_attempt(now(), tries) - now()).total_seconds() for tries in (1, 2, 5, 11, 5000)]
    assert waits == pytest.approx([0.9, 1.8, 14.4, 540, 540], rel=0.3)


def test_a_delivery_that_was_given_up_can_be_sent_again(hooks, receiver, client):
    hooks.happen()
    hooks.let_time_pass(queued_at=now() - GIVE_UP_AFTER)
    hooks.deliver()
    assert hooks.log() == [("failed", [None])]
    assert client.post("/webhooks/1/deliveries/1/redeliver").status_code == 202
    with receiver:
        hooks.deliver()
    assert hooks.log() == [("delivered", [None, 204])]


def test_a_redirect_is_a_failure_and_is_not_followed(hooks, receiver):
    hooks.happen()
    with receiver, Receiver() as elsewhere:
        receiver.replies = [(307, {"Location": elsewhere.url})]
        hooks.deliver()
    assert (hooks.log(), elsewhere.calls) == ([("pending", [307])], [])


@on_both
def test_a_receiver_that_says_gone_is_not_called_again(hooks, receiver, client):
    hooks.happen()
    hooks.happen()
    receiver.replies = [(410, {})]
    with receiver:
        hooks.deliver()
        hooks.happen()
        assert hooks.deliver() == 0
    assert hooks.log() == [("failed", []), ("failed", [410])]
    assert client.post("/webhooks/1/deliveries/1/redeliver").status_code == 409


def test_a_webhook_gets_only_its_types_and_its_line(hooks, receiver, client):
    client.delete("/webhooks/1")
    client.post("/webhooks", json={"url": receiver.url, "types": ["job.failed"], "line": "L2"})
    for kind in ("plan.released", "job.failed", "line.saved"):
        hooks.happen(kind, "L1")
        hooks.happen(kind, "L2")
    with receiver:
        assert hooks.deliver() == 1


@on_both
def test_several_workers_deliver_each_event_once(hooks, receiver):
    for _ in range(12):
        hooks.happen()
    with receiver, ThreadPoolExecutor(4) as pool:
        calls = sum(pool.map(lambda _: hooks.deliver(), range(4)))
    assert calls == len({headers["webhook-id"] for _, headers in receiver.calls}) == 12


def test_a_target_must_be_on_the_list_when_it_is_added_and_when_it_is_called(hooks, receiver, client, database_url):
    with receiver, Receiver() as unlisted:
        assert client.post("/webhooks", json={"url": unlisted.url}).status_code == 422
        hooks.happen()
        deliver_due(hooks.database, Settings(database_url=database_url))
    assert (hooks.log(), receiver.calls, unlisted.calls) == ([("pending", [None])], [], [])


@pytest.mark.parametrize("rest", ["", "/", "/plans", "?token=1"])
def test_a_url_at_or_below_a_listed_one_is_allowed(receiver, rest):
    assert check_target(receiver.url + rest, [receiver.url + "/"]) is None


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("http:", "https:"),
        ("http:", "ftp:"),
        ("//", "//user@"),
        ("/hooks", "/hooksmith"),
        ("/hooks", "/"),
        ("/hooks", "/hooks/../other"),
        ("/hooks", "/hooks/%2e%2e/other"),
        ("/hooks", "/hooks\n"),
    ],
)
def test_a_url_that_only_looks_like_a_listed_one_is_refused(receiver, old, new):
    with pytest.raises(InputError):
        check_target(receiver.url.replace(old, new), [receiver.url])


def test_a_silent_receiver_delays_no_other(database, client, actor):
    with Receiver() as quick, socket.create_server(("127.0.0.1", 0)) as silent:
        urls = (f"http://127.0.0.1:{silent.getsockname()[1]}/hooks", quick.url)
        couriers = Couriers(database, Settings(webhook_targets=urls))
        for calls in (1, 2):
            with database.write() as session:
                if calls == 1:
                    session.add_all(WebhookRow(url=url, types=["plan.released"], secret="whsec_YQ==") for url in urls)
                record(session, actor, "plan.released", line="L", version=calls)
            eventually(lambda calls=calls: couriers.send_out() is not None and len(quick.calls) == calls)
        assert couriers.are_out
    eventually(lambda: not couriers.are_out)


def test_retry_after_holds_back_every_event_for_that_receiver(hooks, receiver):
    receiver.replies = [(429, {"Retry-After": "120"})]
    with receiver:
        hooks.happen()
        hooks.happen()
        assert [hooks.deliver(), hooks.deliver()] == [1, 0]


def test_a_plants_own_certificate_is_trusted_once_it_is_named(database, actor, tmp_path, missing):
    pem = tmp_path / "plant.pem"
    request = (
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=mes -addext subjectAltName=IP:127.0.0.1"
    )
    openssl = shutil.which("openssl") or missing("openssl is not on PATH")
    subprocess.run(
        [openssl, *request.split(), "-out", pem, "-keyout", tmp_path / "key"], check=True, capture_output=True
    )
    with Receiver(tls=(pem, tmp_path / "key")) as receiver:
        for ca_file, calls in ((None, 0), (pem, 1)):
            with database.write() as session:
                session.execute(update(DeliveryRow).values(due_at=now()))
                if not ca_file:
                    session.add(WebhookRow(url=receiver.url, types=["plan.released"], secret="whsec_YQ=="))
                    record(session, actor, "plan.released", line="L", version=1)
            deliver_due(database, Settings(webhook_targets=[receiver.url], webhook_ca_file=ca_file))
            assert len(receiver.calls) == calls
    with pytest.raises(InputError, match="no certificate"):
        Couriers(database, Settings(webhook_ca_file=tmp_path / "key"))
