"""One browser and one server for all the tests that need no key; each test has a line of its own."""

import uuid

import pytest

from tests.support.browser import chromium, watched_page
from tests.support.processes import Server


@pytest.fixture(scope="module")
def browser(missing):
    """Not for the whole session: while it is open, an event loop runs in the thread that other tests use."""
    with chromium(missing) as opened:
        yield opened


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with Server(f"sqlite:///{folder / 'site.db'}", folder) as server:
        yield server


@pytest.fixture
def page(browser, site):
    with watched_page(browser, site.url) as opened:
        yield opened


@pytest.fixture
def line(site, examples):
    """The web camera on four stations, with no demand and no plan."""
    code = f"line-{uuid.uuid4().hex[:6]}"
    upload = {"file": (examples / "webcam.csv").read_bytes()}
    site.client.post(f"/products/{code}/import", files=upload).raise_for_status()
    site.client.put(f"/lines/{code}", json={"product": code, "stations": 4}).raise_for_status()
    return code


@pytest.fixture
def plan(site, line):
    """`plan(**options)` plans the line for today, and returns the plan."""

    def make(**options):
        request = {"demand": {"M1": 20, "M2": 30, "M3": 40, "M4": 10}, **options}
        reply = site.client.post(f"/lines/{line}/plans", json=request, headers={"Prefer": "wait=170"})
        assert reply.status_code == 201, reply.text
        return reply.json()

    return make
