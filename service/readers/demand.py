"""Read demand."""

import datetime as dt
from collections.abc import Sequence

from service.readers.options import NO_OPTIONS, ReadOptions
from service.readers.plain import rows_of
from service.readers.reading import Reading
from service.readers.results import DemandRow, DemandTable
from service.readers.source import Source


def read_demand(source: Source, models: Sequence[str], options: ReadOptions = NO_OPTIONS) -> DemandTable:
    head, *rows = rows_of(source)
    found = []
    for number, cells in enumerate(rows, 2):
        row = dict(zip(head, cells, strict=False))
        date = dt.date.fromisoformat(row["date"][:10]) if "date" in row else None
        if "model" in row:
            units = {row["model"]: row.get("demand") or row.get("units") or row["quantity"]}
        else:
            units = {model: row[model] for model in models if row.get(model)}
        for model, count in units.items():
            found.append(DemandRow(model, int(count), f"row {number}", date, row.get("shift"), row.get("order")))
    return DemandTable(tuple(found), Reading("file", "csv"))
