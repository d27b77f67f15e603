"""Real databases for tests, and the app on top of them. Each test gets a copy of a migrated template."""

import os
import shutil
import uuid
from collections import defaultdict
from unittest import mock

import pytest

from service.access.actor import Actor
from service.common.db.database import Database
from service.common.db.engines import make_engine
from service.common.settings import Settings
from tests.support.postgres import Cluster, find_binaries

BACKENDS = ["sqlite", "postgresql"]


def pytest_collection_modifyitems(items):
    """A test's cases take turns on the two databases. `EVERY_CASE=1` runs each on both, as the promises always are."""
    if os.environ.get("EVERY_CASE") or os.environ.get("PLANT_RUNS"):
        return
    cases = defaultdict(lambda: defaultdict(list))
    for item in items:
        given = getattr(getattr(item, "callspec", None), "params", {})
        if "backend" in given and item.path.parent.name != "promises":
            others = [part for part in item.callspec.id.split("-") if part not in BACKENDS]
            cases[item.path, item.originalname][tuple(others)].append(item)
    spared = {
        item
        for of_a_test in cases.values()
        for turn, twins in enumerate(of_a_test.values())
        for item in twins
        if len(of_a_test) > 1 and len(twins) > 1 and item.callspec.params["backend"] != BACKENDS[turn % 2]
    }
    items[:] = [item for item in items if item not in spared]


def migrate(url):
    from service.jobs.setup import set_up

    with Database(url) as database:
        set_up(database, Settings(admin_key=None))


@pytest.fixture(scope="session", autouse=True)
def statements_compiled_once():
    """SQLAlchemy compiles each statement once for an engine. A test makes its own engines, so they share that work."""
    first = {}

    def make_sharing(url, use):
        engine = make_engine(url, use)
        kind = url.drivername, use
        if kind in first and first[kind].dialect.server_version_info:  # it has connected, so it knows its database
            engine.dialect, engine._compiled_cache = first[kind].dialect, first[kind]._compiled_cache
        else:
            first[kind] = engine
        return engine

    with mock.patch("service.common.db.database.make_engine", make_sharing):
        yield


@pytest.fixture(scope="session")
def postgres_binaries(missing):
    return find_binaries() or missing("PostgreSQL is not installed (initdb was not found)")


@pytest.fixture(scope="session")
def cluster(postgres_binaries):
    with Cluster(postgres_binaries) as running:
        migrate(running.create("migrated"))
        yield running


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "taktline.db"
    migrate(f"sqlite:///{path}")
    return path


@pytest.fixture(params=BACKENDS)
def backend(request):
    """Override it, or mark a test with `parametrize("backend", ["sqlite"])`, to run on one database."""
    return request.param


@pytest.fixture
def new_database_url(request, tmp_path):
    """Makes databases: `new_database_url("postgresql", migrated=False)`."""

    def make(backend, migrated=True):
        name = f"test_{uuid.uuid4().hex[:12]}"
        if backend == "sqlite":
            if migrated:
                shutil.copy(request.getfixturevalue("sqlite_template"), tmp_path / f"{name}.db")
            return f"sqlite:///{tmp_path / name}.db"
        cluster = request.getfixturevalue("cluster")
        request.addfinalizer(lambda: cluster.drop(name))
        return cluster.create(name, "migrated" if migrated else "template1")

    return make


@pytest.fixture
def database_url(backend, new_database_url, monkeypatch):
    """Also set in the environment, where commands look for it."""
    url = new_database_url(backend)
    monkeypatch.setenv("TAKTLINE_DATABASE_URL", url)
    return url


@pytest.fixture
def database(database_url):
    with Database(database_url) as opened:
        yield opened


@pytest.fixture
def session(database):
    """One transaction for the whole test. On SQLite it keeps every other writer waiting."""
    with database.writing() as opened:
        yield opened


@pytest.fixture
def actor():
    return Actor("tester")


@pytest.fixture
def settings(database_url):
    return Settings(database_url=database_url)


@pytest.fixture(scope="session")
def shared_app():
    """Built once, since that takes longer than most tests."""
    from service.app import create_app

    return create_app(Settings(), Database("sqlite:///never-opened.db"))


@pytest.fixture
def client(shared_app, settings, database):
    """The app in this process, with no worker. Paths are relative to /api/v1."""
    from fastapi.testclient import TestClient

    from service.common.http.routing import API, attach

    attach(shared_app, settings, database)
    with TestClient(shared_app, base_url=f"http://localhost{API}", client=("127.0.0.1", 50000)) as opened:
        yield opened


@pytest.fixture
def worker(database, settings):
    """A worker in this process, which runs the jobs that `client` starts."""
    from service.jobs.worker import Worker

    with Worker(database, settings) as running:
        yield running


@pytest.fixture
def server(database_url, tmp_path):
    """A real `taktline serve`, with its worker."""
    from tests.support.processes import Server

    with Server(database_url, tmp_path) as running:
        yield running


@pytest.fixture
def key_for(database, actor):
    """`key_for("mes")` makes a key, and returns the headers that send it."""
    from service.access.actions import create_key
    from service.access.schemas import KeyIn

    def make(role):
        with database.write() as session:
            secret = create_key(session, actor, KeyIn(name=f"{role}-{uuid.uuid4().hex[:6]}", role=role))
        return {"Authorization": f"Bearer {secret}"}

    return make
