"""The reading options reach the command line, HTTP and Python, and each is offered its own remedies."""

import json

import pytest
from typer.testing import CliRunner

import taktline
from tests.support.cli import app
from tests.support.tables import workbook
from tests.support.visitor import Visitor, text_of

UNORDERED = "operation,time\nCut,20\nSew,10\nBox,30\n"
DOUBTFUL = "task,Manual,Robot\n1,5,3\n2,6,4\n"
BOOK = workbook(**{name: [["Task", "Time"], [1, time], [2, 6]] for name, time in (("Small", 5), ("Large", 8))})
LINES = "Line,Date,Model,Qty\n1,2027-03-01,default,30\n2,2027-03-01,default,25\n"


@pytest.fixture
def backend():
    return "sqlite"


@pytest.fixture
def written(tmp_path):
    def write(content, name="tasks"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return str(tmp_path / name)

    return write


def run(*arguments):
    done = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done


def test_the_command_line(written):
    flags = ["--sheet", "Small", "--sheet", "Large", "--header-row", "1", "--precedence", written("1,2", "pairs")]
    product = json.loads(run("inspect", written(BOOK), *flags, "--json").stdout)
    assert (product["models"], product["tasks"][1]["predecessors"]) == (["Small", "Large"], ["1"])
    assert "time = 'time' × 'frequency'" in run("inspect", written("task,time,frequency\n1,5,2")).stdout


def test_without_precedence_the_verdict_says_so(written, kernels):
    balance = ["balance", written(UNORDERED), "--stations", "2"]
    assert "if the tasks may be done in any order" in " ".join(run(*balance).stdout.split())
    assert "any order" not in run(*balance, "--precedence", "rows").output


def test_python(written, kernels):
    result = taktline.balance(written(UNORDERED), stations=3, precedence="rows")
    assert [station.tasks for station in result.stations] == [("Cut",), ("Sew",), ("Box",)]
    assert list(taktline.balance(written(BOOK), stations=1, sheet=["Small", "Large"]).demand) == ["Small", "Large"]
    of_line = taktline.balance(written(UNORDERED), stations=1, demand=written(LINES, "plan.csv"), demand_line="2")
    assert of_line.demand == {"default": 25}
    with pytest.raises(taktline.InputError) as asked:
        taktline.balance(written(DOUBTFUL), stations=1)
    assert "only 'Manual' (columns=[\"time=Manual\"])" in str(asked.value) and "--" not in str(asked.value)


def test_a_cycle_time_that_overrules_the_takt_is_said(written, kernels):
    tasks = written("Takt time,40\n" + UNORDERED)
    said = (
        "the file's cycle time of 40 s is used, not the demand's takt of 60 s; for the takt, give shift_length=\"8h\""
    )
    assert said in taktline.balance(tasks, demand=480).warnings
    by_takt = taktline.balance(tasks, demand=480, shift_length="8h")
    assert (by_takt.cycle_time, said in by_takt.warnings) == (60, False)


def test_http(client):
    fields, files = {"sheet": ["Small", "Large"], "header_row": 1}, {"file": BOOK, "precedence_file": b"1,2"}
    product = client.post("/inspect", data=fields, files=files).json()
    assert (product["models"], product["tasks"][1]["predecessors"]) == (["Small", "Large"], ["1"])
    client.post("/products/p/import", data={"precedence": "rows"}, files={"file": UNORDERED.encode()})
    assert client.get("/products/p").json()["tasks"][2]["predecessors"] == ["Sew"]
    asked = client.post("/inspect", files={"file": DOUBTFUL.encode()}).text
    assert "(column=time=Manual)" in asked and "--" not in asked


def test_no_form_can_name_a_file_on_the_server(client, written):
    fields, files = {"precedence": written("Cut,Box")}, {"file": ("t.csv", UNORDERED.encode())}
    assert client.post("/inspect", data=fields, files=files).status_code == 422
    assert "precedence is one of rows" in text_of(Visitor(client).post("/import/preview", fields, files=files)).lower()


def test_a_line_imports_its_own_rows_and_keeps_the_orders_of_units(client):
    client.post("/products/p/import", files={"file": UNORDERED.encode()})
    for code in "1", "pumps":
        client.put(f"/lines/{code}", json={"product": "p", "stations": 2}).raise_for_status()

    def shift(code, text, **fields):
        return client.post(f"/lines/{code}/demand/import", data=fields, files={"file": text.encode()}).json()["items"][
            0
        ]

    assert shift("1", LINES)["units"] == {"default": 30}
    assert shift("pumps", LINES, demand_line="2")["units"] == {"default": 25}
    asked = text_of(Visitor(client).post("/lines/pumps/demand", files={"file": ("d.csv", LINES.encode())}))
    assert "“1” under “Line in the file”" in asked and "--" not in asked
    units = "Serial,Order,Model\nA1,0070,default\nA2,0070,default\nA3,0071,default\n"
    orders = shift("1", units, date="2027-03-01")["orders"]
    assert [(order["id"], order["quantity"]) for order in orders] == [("0070", 2), ("0071", 1)]


@pytest.mark.parametrize(
    ("demand", "remedy"),
    [
        (
            workbook(**{name: [["Model", "Qty"], ["M1", 5]] for name in "AB"}),
            "a copy of the file that has only that sheet",
        ),
        (
            b"Line,Model,Qty\n1,M1,5\n2,M1,6\n",
            "(--demand-line 2) or all rows together (a copy of the file without column A)",
        ),
        (b"Model,Qty,Volume\nM1,5,6\n", "the header “demand” over column C"),
    ],
    ids=["sheets", "lines", "quantities"],
)
def test_a_demand_beside_a_task_table_is_offered_no_option_of_that_table(demand, remedy, tmp_path):
    (file := tmp_path / "demand.xlsx").write_bytes(demand)
    said = CliRunner().invoke(app, ["balance", "examples/webcam.csv", "--stations", "4", "--demand", str(file)]).stderr
    assert remedy in said and "--sheet" not in said and "--column" not in said


def test_the_header_that_a_remedy_names_settles_the_question(tmp_path, examples):
    (file := tmp_path / "demand.csv").write_text("Model,Qty,demand\nM1,5,6\n")
    assert taktline.balance(examples / "webcam.csv", stations=4, demand=file).demand["M1"] == 6


def test_sequence_takes_the_keywords_that_its_errors_name(tmp_path, examples):
    file = tmp_path / "mix.xlsx"
    file.write_bytes(workbook(**{name: [["Model", "Demand", "S1"], [name, 2, 5]] for name in ("M1", "M2")}))
    line = taktline.balance(examples / "webcam.csv", stations=4)
    for given in {"line": file}, {"line": line, "demand": file}:
        with pytest.raises(taktline.InputError, match="choose with sheet"):
            taktline.sequence(**given)
        assert taktline.sequence(**given, sheet="M2").sequence == ("M2", "M2")
    with pytest.raises(taktline.InputError, match="sheet is about a table"):
        taktline.sequence(line, demand={"M1": 2}, sheet="M2")
