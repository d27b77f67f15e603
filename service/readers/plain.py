"""Rows of a clean table."""

import csv
import io
from os import PathLike

from service.readers.source import NamedBytes, Source, fetch


def rows_of(source: Source) -> list[list[str]]:
    if not isinstance(source, str | PathLike | NamedBytes):
        return list(csv.reader(io.StringIO(source.to_csv(index=False))))
    data = fetch(source).data
    if data.startswith(b"PK"):
        import pandas

        return rows_of(pandas.read_excel(io.BytesIO(data), engine="calamine", dtype=str))
    return [row for row in csv.reader(io.StringIO(data.decode("utf-8-sig"))) if row]
