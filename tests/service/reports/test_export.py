import csv
import io
import json
import random
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from service.reports import charts, palette
from service.reports.export import export, export_product, export_template, format_of
from service.reports.sheets import Workbook
from service.reports.yamazumi import yamazumi
from service.solving.actions import balance
from service.solving.schemas import BalanceOptions
from service.solving.view import view_of_result
from solvers.errors import InputError
from solvers.model.product import Product, Task
from tests.support.browser import chromium
from tests.support.tables import read

FORMULA, MARKUP = "=1+1", "</script><b>x</b>"
ODD = Product(
    (FORMULA, MARKUP),
    (
        Task("=A1!B2", (4_000_000, 2_000_000), FORMULA, attributes={"work_type": "VA"}),
        Task("<b>2</b>", (3_000_000, 0), MARKUP, ("=A1!B2",), attributes={"work_type": "waste"}),
        Task("3", (1_000_000, 5_000_000), "http://example.com", ("<b>2</b>",)),
    ),
)
TEXTS = [
    "A",
    "01",
    "1.0",
    "0",
    "-",
    "Total",
    "none",
    "time",
    "area",
    "Op 1",
    "a, b",
    "x;y",
    "1-2",
    "=1+1",
    "+5",
    "'7",
    "<r>x</r>",
    "组装",
    "Model",
    "# 1",
    "S",
]


@pytest.fixture(scope="module")
def result(kernels):
    return view_of_result(balance(ODD, {FORMULA: 3, MARKUP: 1}, BalanceOptions(stations=2)))


def awkward_product(seed):
    pick = random.Random(seed)
    models, ids = pick.sample(TEXTS, pick.randint(1, 3)), pick.sample(TEXTS, pick.randint(1, 6))
    numeric, worded = pick.sample(TEXTS, 2)
    tasks = [
        Task(
            name,
            tuple(pick.choice([0, 1, 1_234_000, 60_000_000, pick.randrange(10**9)]) for _ in models),
            pick.choice(["", *TEXTS]),
            tuple(earlier for earlier in ids[1:at] if pick.random() < 0.5),
            {models[0]: (ids[0],)} if at and len(models) > 1 and pick.random() < 0.3 else {},
            {numeric: pick.randint(-5, 5000) / 1000, worded: pick.choice(["007", "12", "left"]), "station": "2"},
        )
        for at, name in enumerate(ids)
    ]
    options = {model: ("sunroof",) for model in models if pick.random() < 0.3}
    return Product(tuple(models), tuple(tasks), pick.choice(["s", "min", "tmu"]), options)


@pytest.mark.parametrize(("format", "seeds"), [("csv", 100), ("json", 30), ("xlsx", 3)])
def test_a_product_exports_to_a_table_that_reads_back_the_same(format, seeds):
    for product in map(awkward_product, range(seeds)):
        assert read(export_product(product, format).data).product == product


def test_an_ordinary_product_exports_with_plain_headers(examples):
    data = export_product(read(examples / "webcam.csv").product, "csv").data
    assert data.decode("utf-8-sig").splitlines()[:2] == ["task,name,predecessors,M1,M2,M3,M4", "1,Op 1,,14,34,15,10"]


def test_the_template_reads_as_a_mixed_model_product_with_demand():
    table = read(export_template().data)
    assert (table.product.models, table.warnings) == (("Desk", "Floor", "Clamp"), ())
    assert table.demand == {"Desk": 240, "Floor": 60, "Clamp": 120}


def test_the_workbook_has_a_native_chart_and_no_formula_or_link(result):
    data = export(result, ODD, "xlsx").data
    book = openpyxl.load_workbook(io.BytesIO(data))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert [sheet.title for sheet in book if sheet.sheet_state == "visible"] == ["Summary", "Stations", "Tasks"]
    assert {FORMULA, MARKUP} <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert f"=A1!B2 {FORMULA}" in " ".join(str(row[-1]) for row in book["Stations"].values)
    chart = zipfile.ZipFile(io.BytesIO(data)).read("xl/charts/chart1.xml").decode()
    assert '<c:grouping val="stacked"/>' in chart
    assert "<c:f>A1" not in chart
    stacks = book["Chart data"].iter_rows(min_row=2, min_col=4, values_only=True)
    assert [sum(filter(None, stack)) for stack in stacks] == [station.load for station in result.stations]


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_a_layout_reads_back_as_its_product_with_todays_stations(result, format):
    tasks = read(export(result, ODD, format).data).product.tasks
    assert [replace(task, attributes={}) for task in tasks] == [replace(task, attributes={}) for task in ODD.tasks]
    placed = {task: station.code for station in result.stations for task in station.tasks}
    assert {task.id: task.attributes["station"] for task in tasks} == placed


def test_no_cell_of_a_csv_is_a_formula(result):
    cells = [
        cell for row in csv.reader(io.StringIO(export(result, ODD, "csv").data.decode("utf-8-sig"))) for cell in row
    ]
    assert f"'{FORMULA}" in cells
    assert not [cell for cell in cells if cell.startswith("=")]


def test_json_is_the_result_as_it_is(result):
    assert json.loads(export(result, ODD, "json").data) == json.loads(json.dumps(result.document))


def test_the_yamazumi_stacks_tasks_by_work_type_for_the_mix_or_one_model(result):
    def bars(model=None):
        traces = [trace for trace in charts.yamazumi_figure(yamazumi(result, ODD, model)).data if trace.type == "bar"]
        return {
            task: (time, bar.marker.color) for bar in traces for task, time in zip(bar.customdata, bar.y, strict=True)
        }

    assert bars()["=A1!B2"] == (3.5, palette.WORK_TYPES["VA"])
    assert bars(MARKUP) == {"=A1!B2": (2, palette.WORK_TYPES["VA"]), "3": (5, palette.TASK)}


def test_the_report_draws_with_no_network_and_shows_names_as_text(result, tmp_path, missing):
    (tmp_path / "report.html").write_bytes(export(result, ODD, "html").data)
    trouble = []
    with chromium(missing) as browser:
        page = browser.new_page()
        page.on("pageerror", trouble.append)
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request.url))
        page.goto((tmp_path / "report.html").as_uri())
        assert any(MARKUP in label for label in page.locator("#yamazumi .bartext").all_text_contents())
        page.select_option("#model", label=MARKUP)
        assert page.locator("#yamazumi .ytitle").text_content() == f"Load on {MARKUP} (s)"
        assert MARKUP in page.locator(".work").inner_text()
    assert not trouble


def test_a_bad_destination_is_refused_before_any_work(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.xlsx, \.csv, \.json, \.html"):
        format_of(tmp_path / "plan.pdf")
    with pytest.raises(InputError, match="there is no folder"):
        format_of(tmp_path / "absent" / "plan.xlsx")


def test_a_text_that_no_cell_can_hold_is_marked_and_kept_whole():
    text, workbook = "𝄞" * 17_000, Workbook()
    workbook.put(workbook.sheet("Tasks"), 1, 1, text)
    book = openpyxl.load_workbook(io.BytesIO(workbook.close()))
    assert book["Tasks"]["B2"].value.startswith("[Cut: all 17,000 characters")
    assert "".join(part for cell, part in book["Long texts"].values if cell == "Tasks, B2") == text
