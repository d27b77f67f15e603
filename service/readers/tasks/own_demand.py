"""The demand that a file gives beside its tasks: in a row, in a column, or in a table of its own."""

from collections.abc import Sequence
from dataclasses import replace

from service.readers.cells.numerals import BadCell, count
from service.readers.demand.columns import is_demand_table
from service.readers.demand.table import demand_rows
from service.readers.formats.grid import Row, text
from service.readers.options import ReadOptions
from service.readers.results import DemandTable, Reading, TaskTable
from service.readers.tables.table import Table
from service.readers.tasks.draft import ProductDraft
from solvers.errors import Fault, InputError


def demand_among_tasks(table: Table, row: Row | None, draft: ProductDraft, reading: Reading) -> dict[str, int] | None:
    """Demand in a row under the models' columns, or in a column beside their names."""
    column, models = table.first("demand"), table.first("model")
    if column and models:
        named = {model.casefold(): model for model in draft.models}
        rows = [
            (named.get(text(name).casefold()), at) for at, name in enumerate(models.cells) if column.cells[at] != ""
        ]
        cells = {model: (column.cells[at], table.place(at, column)) for model, at in rows if model}
    elif row and not models:
        pairs = zip(draft.models, table.taken("needed_by") or list(draft.written), strict=False)
        cells = {model: (own.cell_in(row), table.sheet.place(row.number, own.index)) for model, own in pairs}
    else:
        return None
    demand = {}
    for model, (cell, place) in cells.items():
        try:
            demand[model] = count(cell, reading.decimal)
        except BadCell as why:
            draft.faults.append(Fault(f"the demand for {model}: {why}", place=place))
    return demand if any(demand.values()) else None


def with_demand_table(tasks: TaskTable, others: Sequence[Table], has_rivals: bool, options: ReadOptions) -> TaskTable:
    """Add the demand of the one demand table. Where the book has other tasks too, it may be about those."""
    tables, reading = [table for table in others if is_demand_table(table)], tasks.reading
    if tasks.demand or len(tables) != 1:
        why = "the tasks give their own demand" if tasks.demand else "one of several tables of demand"
        reading.left_out += [f"{table} ({why})" for table in tables]
        return tasks
    try:
        units = DemandTable(demand_rows(tables[0], tasks.product.models, options, reading), reading).units
    except InputError as error:
        if not has_rivals:
            raise
        reading.warn(f"the demand in {tables[0]} was left out: {error.faults[0]}")
        return tasks
    reading.notes.append(f"the demand is in {tables[0]}")
    return replace(tasks, demand=units if any(units.values()) else None)
