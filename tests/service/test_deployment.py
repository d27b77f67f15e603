"""The commands, settings and health checks of the Docker files, run as plain processes against PostgreSQL."""

import json
import re
import subprocess
import sys

import pytest
import yaml

from tests.support.plant import WAIT, plan_request, set_up_lines
from tests.support.processes import ROOT, Process, Server

DOCKERFILE = (ROOT / "Dockerfile").read_text()
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
GIVEN = {"POSTGRES_PASSWORD": "p@ss/word:#1", "TAKTLINE_ADMIN_KEY": "an-admin-key-of-24-characters"}


def environment_of(service, given=GIVEN):
    """Fills in `${NAME:-default}` and `${NAME:?required}` as Compose does."""

    def value(match):
        return given[match[1]] if match[2] == "?" else given.get(match[1], match[3])

    variables = SERVICES[service]["environment"]
    return {name: re.sub(r"\${(\w+):([-?])(.*?)}", value, text) for name, text in variables.items()}


@pytest.mark.parametrize("secret", GIVEN)
def test_no_secret_has_a_default(secret):
    with pytest.raises(KeyError, match=secret):
        environment_of("migrate", {name: value for name, value in GIVEN.items() if name != secret})


def test_the_image_does_not_run_as_root():
    assert re.findall(r"^USER (\S+)", DOCKERFILE, re.MULTILINE) == ["10001"]


def test_the_stack_migrates_serves_and_plans_on_its_worker(cluster, new_database_url, tmp_path):
    url = cluster.with_password(new_database_url("postgresql", migrated=False), GIVEN["POSTGRES_PASSWORD"])

    def settled(process, service):
        """Only the addresses differ: the database's host, and loopback for the API."""
        process.environment |= environment_of(service) | {"TAKTLINE_DATABASE_URL": url, "TAKTLINE_LOG_FORMAT": "json"}
        return process

    def passes(command, process, **more):
        return subprocess.run(command, env=process.environment | more, cwd=tmp_path).returncode == 0

    migrate, worker = (
        settled(Process(url, tmp_path, *SERVICES[name]["command"]), name) for name in ("migrate", "worker")
    )
    api = settled(Server(url, tmp_path, *SERVICES["api"]["command"][1:]), "api")
    assert passes(migrate.command, migrate)
    with worker, api:
        assert api.client.get("/plans").status_code == 401
        api.client.headers["Authorization"] = f"Bearer {GIVEN['TAKTLINE_ADMIN_KEY']}"
        set_up_lines(api.client, "easy")
        assert api.client.post("/lines/easy/plans", json=plan_request(), headers=WAIT).json()["version"] == 1
        _, *check = json.loads(re.search(r"HEALTHCHECK.*?CMD (\[.*?\])\n", DOCKERFILE, re.DOTALL)[1])
        assert passes([sys.executable, *check], api, TAKTLINE_PORT=api.url.rpartition(":")[2])
        assert passes([sys.executable, "-m", *SERVICES["worker"]["healthcheck"]["test"][1:]], worker)
    assert "done" in worker.log
    assert not any(secret in api.log + worker.log for secret in GIVEN.values())
