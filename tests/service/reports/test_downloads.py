"""The commands and routes that read and write files."""

import datetime as dt
import io
import json

import openpyxl
import pytest
from typer.testing import CliRunner

from service.cli.store import reading
from service.plans.actions import read_plan
from service.reports import charts
from tests.support.cli import app
from tests.support.tables import read

PLAN = "plan examples/webcam.csv --stations 4 --demand M1=20,M2=30,M3=40,M4=10 --date 2026-03-02 --line Straße"


def run(command, *more, exit_code=0):
    result = CliRunner().invoke(app, [*command.split(), *map(str, more)], catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result


def queue_of(data):
    return list(openpyxl.load_workbook(io.BytesIO(data))["Dispatch queue"].values)


def test_inspect_says_what_it_took_and_what_it_left_out(tmp_path):
    (tmp_path / "study.csv").write_text("Pump\nNr;Dauer (min);Fläche\n1;1,5;2\n2;2;3\nSumme;3,5;\n", encoding="utf-8")
    shown = " ".join(run("inspect", tmp_path / "study.csv", "--out", tmp_path / "clean.json").output.split())
    for fact in (
        "semicolons, decimal comma",
        "Header row 2",
        "Unit min, from the header",
        "C Fläche attribute",
        "row 5: 'Summe' (a total)",
    ):
        assert fact in shown
    assert read(tmp_path / "clean.json").product == read(tmp_path / "study.csv").product
    assert (
        "would overwrite" in run("inspect", tmp_path / "study.csv", "--out", tmp_path / "study.csv", exit_code=2).stderr
    )


@pytest.mark.parametrize("backend", ["sqlite"])
def test_inspect_gives_the_same_over_http(client, examples):
    printed = json.loads(run("inspect examples/webcam.csv --json").stdout)
    assert printed["tasks"][7]["predecessors"] == ["3", "6"]
    assert (
        client.post("/inspect", files={"file": ("webcam.csv", (examples / "webcam.csv").read_bytes())}).json()
        == printed
    )
    assert client.post("/inspect", files={"file": ("bad.csv", b"task,time\n1,x")}).status_code == 422


@pytest.mark.usefixtures("database_url", "kernels")
def test_a_stored_plan_and_its_product_export_by_command_and_over_http(client, tmp_path, examples):
    plan = json.loads(run(PLAN, "--json").stdout)
    run("export Straße --out", tmp_path / "plan.xlsx")
    header, first, *rest = queue_of((tmp_path / "plan.xlsx").read_bytes())
    assert header == ("Position", "Model", "Planned start (UTC)", "Planned end (UTC)")
    assert first[2] == dt.datetime(2026, 3, 2, 8)
    assert [row[1] for row in (first, *rest)] == plan["sequence"]

    client.post("/lines/Straße/plans/1/release").raise_for_status()
    reply = client.get("/lines/Straße/plans/1/export")
    assert reply.headers["content-disposition"] == "attachment; filename*=UTF-8''Stra%C3%9Fe-plan-1.xlsx"
    dispatched = client.get("/lines/Straße/dispatch", params={"date": "2026-03-02"}).json()["items"]
    assert [row[1] for row in queue_of(reply.content)[1:]] == [item["unit"] for item in dispatched]
    assert "Launch order" in client.get("/lines/Straße/plans/1/export?format=html").text
    assert client.get("/lines/Straße/plans/2/export").status_code == 404

    run("export --product", plan["product"], "--out", tmp_path / "product.csv")
    assert (
        client.get(f"/products/{plan['product']}/export?format=csv").content == (tmp_path / "product.csv").read_bytes()
    )
    assert read(tmp_path / "product.csv").product == read(examples / "webcam.csv").product


@pytest.mark.usefixtures("database_url", "kernels")
@pytest.mark.parametrize("backend", ["sqlite"])
def test_the_charts_of_a_launch_order_agree_with_its_metrics():
    plan = json.loads(run(PLAN, "--json").stdout)
    with reading() as session:
        view = read_plan(session, plan["line"], plan["version"])
    strip = {
        position: text
        for bar in charts.launch_strip(view).data
        for position, text in zip(bar.x, bar.hovertext, strict=True)
    }
    assert [strip[position] for position in sorted(strip)] == [
        f"{at}: {model}" for at, model in enumerate(plan["sequence"][:30], 1)
    ]
    assert max(map(abs, charts.deviation(view).data[0].y)) == plan["metrics"]["bottleneck_deviation"]
    assert sum(map(sum, charts.overload(view).data[0].z)) == pytest.approx(plan["metrics"]["work_overload"])


@pytest.mark.parametrize("backend", ["sqlite"])
def test_the_template_needs_no_plan(client, tmp_path):
    run("export --template --out", tmp_path / "template.xlsx")
    assert read(tmp_path / "template.xlsx").product == read(client.get("/template").content).product
    assert "name one thing" in run("export --out", tmp_path / "plan.xlsx", exit_code=2).stderr
