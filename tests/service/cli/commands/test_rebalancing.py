import json

import pytest
from typer.testing import CliRunner

from tests.support.cli import app

TABLE = "task,predecessors,time,station,area,fixed\n1,,4,1,2,\n2,1,4,1,2,\n3,2,4,1,1,\n4,3,2,2,1,\n5,4,2,3,1,S3\n"


@pytest.fixture
def balance(tmp_path):
    (tmp_path / "line.csv").write_text(TABLE)
    return lambda *flags: CliRunner().invoke(app, ["balance", str(tmp_path / "line.csv"), *flags])


def test_the_report_scores_today_and_lists_the_moves(balance, tmp_path):
    (tmp_path / "rules.toml").write_text("[limits]\narea = 4")
    report = balance("--from", "station", "--max-moves", "1", "--rules", str(tmp_path / "rules.toml")).stdout
    assert "highest load 12 s at S1" in report
    assert "station S1 has area 5, over the limit of 4" in report
    assert report.split()[-3:] == ["3", "S1", "S2"]


def test_the_trade_off_has_a_row_for_each_number_of_moves(balance):
    rows = [line.split() for line in balance("--from", "station", "--trade-off").stdout.splitlines()]
    assert ["0", "12", "0.0%", "proved", "best"] in rows
    assert ["1", "8", "33.3%", "proved", "best", "3", "S1>S2"] in rows


def test_a_station_is_taken_out_by_number_or_code(balance):
    result = json.loads(balance("--from", "station", "--without", "2", "--json").stdout)
    assert [(station["code"], station["load"]) for station in result["stations"]] == [("S1", 8), ("S3", 8)]
    refused = balance("--from", "station", "--without", "S9")
    assert (refused.exit_code, "no station S9" in refused.stderr) == (2, True)
