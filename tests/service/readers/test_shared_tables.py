"""Small tables with one trouble each, against the results that come with them."""

import csv
import shlex

import pytest

from service.readers.demand.read import read_demand
from solvers.errors import InputError
from solvers.model.times import in_unit
from solvers.model.validate import precedence
from tests.support.tables import read


def outcome(folder, case):
    words, options = shlex.split(case["flags"]), {}
    for flag, value in zip(words[::2], words[1::2], strict=True):
        name = flag.removeprefix("--").replace("-", "_")
        options[name] = [*options.get(name, ()), value] if name == "sheet" else value
    try:
        table = read(folder / case["file"], **options)
    except InputError:
        return "ask"
    product = table.product
    work = (sum(times) for times in zip(*(task.times for task in product.tasks), strict=True))
    return {
        "tasks": str(len(product.tasks)),
        "work": " ".join(f"{in_unit(total, product.time_unit):g}" for total in work),
        "pairs": case["pairs"] and str(len(precedence(product))),
        "cycle_time": f"{table.cycle_time:g}" if table.cycle_time else "",
    }


@pytest.fixture
def folder(shared):
    return shared / "spreadsheets" / "small"


def test_each_table_is_read_or_asked_about_as_expected(folder):
    with (folder / "expected.csv").open(encoding="utf-8") as listing:
        cases = list(csv.DictReader(listing))
    assert cases
    for case in cases:
        figures = {name: case[name] for name in ("tasks", "work", "pairs", "cycle_time")}
        allowed = [{"read": figures, "ask": "ask"}[word] for word in case["outcome"].split(" or ")]
        assert outcome(folder, case) in allowed, case["file"]


def test_the_tables_of_demand(folder):
    assert read_demand(folder / "plan-for-several-lines.csv", ["Polo", "Tee"], line="1").units == {
        "Polo": 300,
        "Tee": 400,
    }
    units = read_demand(folder / "one-row-per-unit.csv", ["Hatch", "Estate"])
    assert (units.units, units.rows[0].serial) == ({"Hatch": 3, "Estate": 3}, "A101")
    orders = read_demand(folder / "orders-to-sequence.csv", ["Shelf", "Door", "Panel"])
    assert (orders.units, len({row.order for row in orders.rows})) == ({"Shelf": 35, "Door": 20, "Panel": 5}, 5)
