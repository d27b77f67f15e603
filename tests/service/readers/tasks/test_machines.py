import pytest

from service.readers.formats.source import NamedBytes
from service.readers.options import ReadOptions
from service.readers.tasks.read import read_tasks
from service.reports.export import export_product


def product_of(header, cells=("SNLS", "Manual"), columns=()):
    table = f"task,name,{header},time\n1,Hem pocket,{cells[0]},20\n2,Trim threads,{cells[1]},30\n"
    return read_tasks(NamedBytes("tasks.csv", table.encode()), ReadOptions(columns=columns)).product


@pytest.mark.parametrize(
    "header", ["machine_type", "Machine", "Machine Type", "M/C", "M/C type", "Maschine", "Máquina"]
)
def test_the_machine_column_is_found_and_keeps_its_own_header(header):
    product = product_of(header)
    assert product.tasks[0].attributes == {header: "SNLS", "machine_type": "SNLS"}
    assert read_tasks(NamedBytes("export.csv", export_product(product, "csv").data)).product == product


def test_a_machines_seconds_are_not_its_type():
    assert "machine_type" not in product_of("Machine", (12, 5)).tasks[0].attributes


def test_any_column_can_be_named_as_the_machine():
    assert product_of("Gear", columns=["machine_type=Gear"]).tasks[0].attributes["machine_type"] == "SNLS"
