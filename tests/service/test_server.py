"""The service as real processes."""

import json
import os
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from typer.testing import CliRunner

from benchmarks.faults import run as faults
from service.common.errors import Forbidden
from service.server import listen
from solvers.errors import InputError
from tests.support.cli import app
from tests.support.plant import WAIT, plan_request, set_up_lines
from tests.support.processes import Server, eventually

sqlite_only = pytest.mark.parametrize("backend", ["sqlite"])
SECRET = "a-secret-of-at-least-24-characters"


@sqlite_only
def test_an_address_beyond_loopback_is_refused_until_a_key_exists(database):
    with pytest.raises(Forbidden, match="taktline keys create"):
        listen(database, "0.0.0.0", 0)


@sqlite_only
def test_a_port_that_is_taken_is_named(database):
    with listen(database, "127.0.0.1", 0) as first, pytest.raises(InputError, match=r"127\.0\.0\.1:\d+: .*--port"):
        listen(database, "127.0.0.1", first.getsockname()[1])


@sqlite_only
def test_replies_are_sent_without_waiting_for_an_ack(database):
    with listen(database, "127.0.0.1", 0) as listener, socket.create_connection(listener.getsockname()):
        connection, _ = listener.accept()
        with connection:
            assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_sixteen_clients_planning_and_releasing_get_every_version_once_and_one_released_plan(client, worker):
    def plan_and_release(number):
        headers = WAIT | {"Idempotency-Key": str(number)}
        plan = client.post("/lines/easy/plans", json=plan_request(), headers=headers).raise_for_status().json()
        client.post(f"/lines/easy/plans/{plan['version']}/release").raise_for_status()
        return plan["version"]

    set_up_lines(client, "easy")
    with ThreadPoolExecutor(16) as pool:
        assert sorted(pool.map(plan_and_release, range(16))) == list(range(1, 17))
    states = sorted(plan["state"] for plan in client.get("/plans").json()["items"])
    assert states == ["released"] + ["superseded"] * 15


@sqlite_only
@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGTERM")
def test_a_stop_is_clean_and_the_log_has_request_ids_and_no_secret(database_url, tmp_path):
    with Server(database_url, tmp_path, admin_key=SECRET, log_level="debug", log_format="json") as server:
        http = server.client
        assert http.get(f"/me?key={SECRET}", headers={"Authorization": f"Bearer {SECRET}x"}).status_code == 401
        http.headers["Authorization"] = f"Bearer {SECRET}"
        set_up_lines(http, "hard")
        with ThreadPoolExecutor() as pool:
            headers = WAIT | {"X-Request-ID": "mes-42"}
            waiting = pool.submit(http.post, "/lines/hard/plans", json=plan_request(time_limit=3600), headers=headers)
            eventually(lambda: http.get("/jobs?state=running").json()["items"])
            assert CliRunner().invoke(app, ["worker", "--check"]).exit_code == 0
            assert server.stop() == 0
            assert waiting.result().status_code == 202
    assert CliRunner().invoke(app, ["worker", "--check"]).exit_code == 1
    lines = [json.loads(line) for line in server.log.splitlines()]
    assert {line["level"] for line in lines} == {"debug", "info"}
    assert [line["logger"] for line in lines if line["request_id"] == "mes-42"] == [
        "service.jobs.attempt",
        "service.common.http.middleware",
    ]
    assert SECRET not in server.log


@pytest.mark.parametrize("backend", ["postgresql"])
def test_while_the_database_is_down_requests_get_503_and_then_it_recovers(client, cluster):
    root = "http://localhost"
    assert client.get(f"{root}/readyz").status_code == 200
    cluster.stop()
    try:
        refused = client.get("/plans")
        assert (refused.status_code, "Retry-After" in refused.headers) == (503, True)
        assert str(cluster.port) not in refused.text
        assert [client.get(f"{root}/{path}").status_code for path in ("readyz", "healthz")] == [503, 200]
        assert "taktline_database_up 0.0" in client.get(f"{root}/metrics").text
    finally:
        cluster.start()
    assert client.get("/plans").status_code == 200
    metrics = client.get(f"{root}/metrics").text
    assert "taktline_database_up 1.0" in metrics
    assert 'taktline_http_requests_total{method="GET",route="/api/v1/plans",status="200"}' in metrics


@pytest.mark.parametrize("backend", ["postgresql"])  # on SQLite, the MES's whole shift kills a server under load
def test_a_short_fault_run_loses_and_doubles_nothing(cluster, database_url, tmp_path):
    outcome = faults.run(database_url, tmp_path, kills=2, cluster=cluster)
    assert outcome.faults == []
    assert outcome.ledger.events
    assert outcome.ledger.retries["no answer"]
    assert outcome.crashes == 1
