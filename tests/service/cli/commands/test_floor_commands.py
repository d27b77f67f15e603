import json

import pytest
from typer.testing import CliRunner

from tests.support.cli import app
from tests.support.floor import MONDAY, ids
from tests.support.receiver import Receiver


@pytest.fixture
def backend():
    return "sqlite"


def run(command, *more, exit_code=0):
    result = CliRunner().invoke(app, [*command.split(), *map(str, more)])
    assert result.exit_code == exit_code, result.output
    return result.output


def test_a_shift_is_followed_without_an_mes(floor):
    run("units report L1 started L1-000001 L1-000002 --at 2026-03-02T08:00Z")
    upcoming = json.loads(run(f"dispatch L1 --date {MONDAY} --upcoming 2 --json"))["items"]
    assert [item["unit"] for item in upcoming] == ids(floor.queue()[2:4])
    assert "motor, lamp" in run(f"dispatch L1 --date {MONDAY} --station S2")
    assert "6 were due to start and 2 have: 4 behind" in run("progress L1 --version 1 --at 2026-03-02T08:05Z")
    assert run("units list L1 --state started").count("L1-") == 2
    assert "plan.released" in run("audit --line L1 --actor tester")


def test_a_report_with_an_unknown_unit_stores_nothing(floor):
    assert "never issued a unit nope" in run("units report L1 started L1-000001 nope", exit_code=2)
    assert floor.queue()[0].state == "planned"


def test_the_queue_is_written_in_the_format_of_the_suffix(floor, tmp_path):
    run(f"dispatch L1 --date {MONDAY} --out", tmp_path / "queue.xml")
    assert (tmp_path / "queue.xml").read_text().count("<OperationsRequest>") == 12
    assert ".json, .csv, .xml" in run(f"dispatch L1 --date {MONDAY} --out", tmp_path / "queue.pdf", exit_code=2)


def test_a_webhook_is_added_watched_and_disabled(floor, monkeypatch):
    url = Receiver().url
    assert "TAKTLINE_WEBHOOK_TARGETS" in run("webhooks add", url, exit_code=2)
    monkeypatch.setenv("TAKTLINE_WEBHOOK_TARGETS", url)
    assert run("webhooks add", url).startswith("whsec_")
    floor.withdraw(1)
    run("webhooks redeliver 1 1")
    assert "pending" in run("webhooks deliveries 1")
    run("webhooks disable 1")
    assert "failed" in run("webhooks deliveries 1")
    assert url in run("webhooks list")
