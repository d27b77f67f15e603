"""Read the table of `taktline sequence`."""

from collections.abc import Collection

from service.readers.options import NO_OPTIONS, ReadOptions
from service.readers.plain import rows_of
from service.readers.reading import Reading
from service.readers.results import SequenceTable
from service.readers.source import Source
from solvers.times import to_micros


def read_sequence_table(
    source: Source, ruled: Collection[str] = (), options: ReadOptions = NO_OPTIONS
) -> SequenceTable:
    head, *rows = rows_of(source)
    models = tuple(row[0] for row in rows)
    columns = {name: [float(row[i] or 0) for row in rows] for i, name in enumerate(head) if i > 1}
    loads = {name: tuple(to_micros(v, "s") for v in values) for name, values in columns.items() if name not in ruled}
    has = {name: tuple(m for m, v in zip(models, columns[name], strict=True) if v) for name in columns if name in ruled}
    demand = tuple(int(row[1]) for row in rows)
    return SequenceTable(models, demand, tuple(loads), tuple(loads.values()), has, "s", Reading("file", "csv"))
