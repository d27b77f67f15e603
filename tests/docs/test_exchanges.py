"""The `curl` commands of the manual, run by a shell against a server and a webhook receiver on loopback."""

import re
import shlex
import socket
import subprocess
import threading
from contextlib import contextmanager

import httpx
import pytest
import uvicorn

from service.common.db.database import Database
from service.common.http.routing import attach
from service.common.settings import Settings
from service.jobs.setup import set_up
from service.jobs.worker import Worker
from tests.docs.pages import blocks
from tests.support.commands import taktline
from tests.support.processes import eventually
from tests.support.receiver import Receiver

PRINTED_SERVER = "http://127.0.0.1:8000"
PRINTED_RECEIVER = "https://mes.example/hooks"


@contextmanager
def serving(app, settings):
    """What `taktline serve` runs, on a free port. In this process, where everything is imported already."""
    with Database(settings.database_url) as database, socket.create_server(("127.0.0.1", 0)) as listener:
        set_up(database, settings)
        attach(app, settings, database)
        server = uvicorn.Server(uvicorn.Config(app, log_config=None))
        thread = threading.Thread(target=server.run, args=([listener],))
        with Worker(database, settings):
            thread.start()
            try:
                eventually(lambda: server.started)
                yield f"127.0.0.1:{listener.getsockname()[1]}"
            finally:
                server.should_exit = True
                thread.join()


@pytest.fixture
def follow(folder, program, shared_app):
    """Runs a page's exchange, and gives a client for looking at what came of it."""
    with (
        Receiver() as receiver,
        serving(shared_app, Settings(webhook_targets=[receiver.url])) as address,
        httpx.Client(base_url=f"http://{address}/api/v1", trust_env=False) as client,
    ):
        # Whatever address a page names, curl connects to this server alone.
        curl = f"{shlex.quote(program('curl'))} -q -sS --fail-with-body --noproxy '*' --connect-to ::{address}"

        def run(page):
            text = re.sub(r"(?m)^\$ ", "", "".join(blocks(page, "console")))
            text = text.replace(PRINTED_SERVER, f"http://{address}").replace(PRINTED_RECEIVER, receiver.url)
            for arguments in re.findall(r"(?m)^taktline (?!serve)(.*)", text):
                taktline(*shlex.split(arguments))
            script = f'taktline() {{ :; }}\ncurl() {{ echo; echo curl "$@"; {curl} "$@"; }}\n{text}'
            done = subprocess.run([program("bash"), "-euc", script], capture_output=True, encoding="utf-8", timeout=300)
            assert done.returncode == 0, done.stdout[-1000:] + done.stderr
            return client

        yield run


def test_the_http_page_leads_from_a_product_to_a_released_queue(follow):
    queue = follow("docs/http.md").get("/lines/L1/dispatch?date=2026-03-02&shift=day").json()
    assert len(queue["items"]) == 100


def test_the_mes_page_builds_replans_and_carries_a_shift(follow):
    client = follow("docs/mes.md")
    events = client.get("/lines/webcam/events").json()["items"]
    assert sorted(event["id"] for event in events) == ["e1", "e2", "e3"]
    next_shift = client.get("/lines/webcam/dispatch?date=2026-03-03&shift=day").json()["items"]
    assert {"SO-1", "SO-2", "SO-3"} <= {unit["order"] for unit in next_shift}
    assert "webcam-000001" in {unit["replaces"] for unit in next_shift}
