import json

import pytest
from typer.testing import CliRunner

from tests.support.cli import app


@pytest.fixture
def backend():
    return "sqlite"


def keys(*arguments):
    return CliRunner().invoke(app, ["keys", *arguments])


def test_a_key_works_from_when_it_is_made_until_it_is_revoked_and_both_are_on_record(client):
    mes = {"Authorization": f"Bearer {keys('create', 'line 1', '--role', 'mes').stdout.strip()}"}
    admin = json.loads(keys("create", "it", "--role", "admin", "--json").stdout)["key"]
    assert client.get("/me", headers=mes).json() == {"name": "line 1", "role": "mes"}
    assert keys("revoke", "line 1").exit_code == 0
    assert client.get("/me", headers=mes).status_code == 401
    trail = client.get("/audit", headers={"Authorization": f"Bearer {admin}"})
    assert [event["type"] for event in trail.json()["items"]] == ["key.revoked", "key.created", "key.created"]
    assert "line 1" in keys("list").stdout
    assert admin not in keys("list").stdout + keys("list", "--json").stdout + trail.text


def test_an_unknown_role_is_refused_with_the_roles_that_exist(database_url):
    result = keys("create", "anna", "--role", "boss")
    assert (result.exit_code, "'viewer', 'terminal', 'planner', 'mes' or 'admin'" in result.stderr) == (2, True)
    assert "no keys" in keys("list").stdout
