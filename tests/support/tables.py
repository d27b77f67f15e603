"""Small tables for the readers' tests."""

import datetime as dt
import io

import pytest
import xlsxwriter

from service.readers.formats.source import NamedBytes
from service.readers.options import ReadOptions
from service.readers.tasks.read import read_tasks
from solvers.errors import InputError
from solvers.model.times import in_unit


def file(content):
    """Text with `|` for a line break, bytes, or what is a source already."""
    if isinstance(content, str):
        content = content.replace("|", "\n").encode()
    return NamedBytes("table", content) if isinstance(content, bytes) else content


def workbook(merges=(), hidden=(), **sheets):
    """Rows by sheet. Text with `=` in front is a formula that has not been calculated."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        formats = {dt.time: "hh:mm:ss", dt.date: "d-mmm", dt.datetime: "yyyy-mm-dd hh:mm"}
        formats = {kind: book.add_format({"num_format": code}) for kind, code in formats.items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for cells in merges:
                sheet.merge_range(cells, "")
            for at, row in enumerate(rows):
                for column, value in enumerate(row):
                    sheet.write(at, column, value, formats.get(type(value)))
            sheet.hide() if name in hidden else sheet.activate()
    return data.getvalue()


def read(content, **options):
    return read_tasks(file(content), ReadOptions(**options))


def refusal(content, reader=read, **options):
    with pytest.raises(InputError) as caught:
        reader(content, **options)
    return str(caught.value)


def times(table):
    """By task, in the product's unit: a number for one model, else a list."""
    unit = table.product.time_unit
    shown = {task.id: [in_unit(time, unit) for time in task.times] for task in table.product.tasks}
    return {name: values[0] if len(values) == 1 else values for name, values in shown.items()}


def pairs(table):
    """The precedence as `1>2 1>3`, in the order of the later tasks."""
    return " ".join(f"{before}>{task.id}" for task in table.product.tasks for before in task.predecessors)
