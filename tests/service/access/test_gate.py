import re

import pytest
from fastapi.testclient import TestClient

from service.access.actions import revoke_key

ROLES = {"viewer", "terminal", "planner", "mes", "admin"}
OPEN_TO_ALL = {"/healthz", "/readyz", "/metrics"}

# Who may do what, stated apart from the routes: the first pattern that fits decides.
POLICY = [
    (r"\w+ /(keys|webhooks).*", {"admin"}),
    (r"\w+ .*/remedies", {"planner", "admin"}),  # even the list takes seconds of search
    (r"GET .*|POST .*/(check-move|simulate)", ROLES),
    (r"POST /lines/{line}/events", {"mes", "terminal", "admin"}),
    (r"\w+ /lines/{line}/(demand/|orders).*", {"mes", "planner", "admin"}),
    (r"POST /lines/{line}/plans(/{version}/release)?", {"mes", "planner", "admin"}),
    (r"\w+ /jobs/.*", {"mes", "planner", "admin"}),
    (r".*", {"planner", "admin"}),
]


@pytest.fixture
def backend():
    return "sqlite"


def test_every_route_admits_exactly_the_roles_of_the_policy(client, key_for):
    keys = {role: key_for(role) for role in ROLES}
    paths = client.app.openapi()["paths"]
    assert {path for path in paths if not path.startswith("/api/v1/")} == OPEN_TO_ALL
    routes = [(method.upper(), path[len("/api/v1") :]) for path in paths.keys() - OPEN_TO_ALL for method in paths[path]]
    admitted, expected = {}, {}
    for method, path in routes:
        url, route = re.sub(r"{\w+}", "1", path), f"{method} {path}"
        assert client.request(method, url).status_code == 401, route
        statuses = {role: client.request(method, url, headers=key).status_code for role, key in keys.items()}
        assert all(status != 401 and status < 500 for status in statuses.values()), (route, statuses)
        admitted[route] = {role for role, status in statuses.items() if status != 403}
        expected[route] = next(roles for pattern, roles in POLICY if re.fullmatch(pattern, route))
    assert admitted == expected
    assert len(routes) > 30


def test_without_keys_the_user_of_this_machine_is_an_admin(client):
    for host in ("localhost", "LOCALHOST:8000", "127.0.0.1:8000", "[::1]:8000"):
        reply = client.get("/me", headers={"Host": host, "Origin": f"http://{host}"})
        assert reply.json()["role"] == "admin"


@pytest.mark.parametrize("url", ["/me", "http://localhost/docs", "http://localhost/metrics"])
def test_without_keys_another_host_or_origin_is_refused(client, url):
    hosts = [{"Host": host} for host in ("plant.example", "localhost.plant.example", "0.0.0.0:8000", "")]
    origins = [{"Origin": origin} for origin in ("http://plant.example", "null", "http://localhost:3000")]
    for headers in hosts + origins:
        reply = client.get(url, headers=headers)
        assert reply.status_code == 403, headers
        assert next(iter(headers)) in reply.json()["detail"]


def test_another_machine_is_served_only_with_a_key(client, key_for):
    remote = TestClient(client.app, base_url="http://plant.example", client=("192.0.2.7", 50000))
    assert remote.get("/api/v1/me", headers={"Host": "localhost"}).status_code == 403
    key = key_for("viewer")
    assert remote.get("/api/v1/me", headers=key).json()["role"] == "viewer"
    assert remote.get("/healthz").status_code == 200


def test_revoking_the_last_key_does_not_open_the_service(client, key_for, database, actor):
    key = key_for("admin")
    name = client.get("/me", headers=key).json()["name"]
    with database.write() as session:
        revoke_key(session, actor, name)
    assert client.get("/me", headers=key).status_code == 401
    reply = client.get("/me")
    assert (reply.status_code, reply.headers["WWW-Authenticate"]) == (401, "Bearer")


def test_the_list_of_keys_holds_no_secret_and_no_hash(client, key_for):
    (item,) = client.get("/keys", headers=key_for("admin")).json()["items"]
    assert set(item) == {"name", "role", "created_at", "created_by", "revoked_at", "revoked_by"}
