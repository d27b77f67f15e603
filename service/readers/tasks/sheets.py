"""Read a product from the task table and the tables that go with it."""

from service.readers.cells.headers import LINK_ROLES
from service.readers.cells.numerals import BadCell, count
from service.readers.cells.references import Names
from service.readers.demand.columns import is_demand_table, models_named_in
from service.readers.demand.rows import demand_rows
from service.readers.formats.grid import Row, is_blank, place_of, text
from service.readers.options import ReadOptions
from service.readers.reading import Reading
from service.readers.results import DemandTable, TaskTable
from service.readers.tables.table import Table
from service.readers.tasks.assembly import product_of
from service.readers.tasks.choice import Choice
from service.readers.tasks.cycle_time import cycle_time_in
from service.readers.tasks.draft import ProductDraft, draft_of
from service.readers.tasks.link_tables import link_tables, read_link_table
from service.readers.tasks.links import Links
from service.readers.tasks.roles import assign_roles
from service.readers.tasks.rows import keep_tasks
from solvers.errors import Fault, InputError
from solvers.model.validate import faults_in


def read_choice(choice: Choice, options: ReadOptions, reading: Reading) -> TaskTable:
    table = choice.tasks
    demands = [other for other in choice.others if is_demand_table(other)]
    try:
        assign_roles(table, [model for other in demands for model in models_named_in(other)], reading)
    finally:
        reading.describe(table)
    footers = keep_tasks(table, reading)
    if not table.rows:
        raise InputError([table.header_fault("there is a header but no tasks under it")])
    draft = draft_of(table, options, reading)
    links, linking = _links(choice, [other for other in choice.others if other not in demands], draft, reading)
    product = product_of(table, draft, links.found, footers.options, reading.decimal)
    demand = _demand(table, footers.demand, draft, reading) or _demand_apart(demands, draft, options, reading)
    places = {name: table.place(rows[0]) for name, rows in draft.rows.items()}
    faults = [*_overflow(table, reading), *draft.faults, *links.faults]
    if faults := faults + (faults_in(product, places) if product.tasks or not faults else []):
        raise InputError(sorted(faults, key=_in_reading_order))
    rest = [other for other in choice.others if other not in linking + demands]
    work = sum(task.times[0] for task in product.tasks)
    cycle_time = cycle_time_in(table, rest + demands, draft.unit, work if len(product.tasks) > 1 else 0, reading)
    reading.left_out += dict.fromkeys(f"{other} (no tasks, precedence or demand)" for other in rest)
    return TaskTable(product, reading, cycle_time, demand=demand)


def _in_reading_order(fault: Fault) -> tuple[str, int]:
    place = place_of(fault)
    return place.sheet or "", place.row or 0


def _links(choice: Choice, others: list[Table], draft: ProductDraft, reading: Reading) -> tuple[Links, list[Table]]:
    table, names = choice.tasks, choice.tasks.first("name")
    links = Links(Names(draft.ids, [text(cell) for cell in names.cells] if names else ()), draft.models, reading)
    links.read(table, draft.ids, draft.row_models)
    tables = choice.precedence or ([] if links.found and choice.has_rivals else link_tables(others, links))
    for other in tables:
        read_link_table(other, links)
    if not links.found and not table.taken(*LINK_ROLES) and len(draft.rows) > 1:
        reading.warn("no precedence was found, so tasks may be done in any order; see --column predecessors=HEADER")
    return links, tables


def _overflow(table: Table, reading: Reading) -> list[Fault]:
    """A row with more cells than the header has had a list, or a decimal comma, split by the separator."""
    header = next((row for row in table.sheet.rows if row.number == table.header_row), None)
    if reading.separator is None or header is None or table.sheet.turned:
        return []
    width, even = len(header.cells), len({len(row.cells) for row in table.rows}) == 1
    message = (
        f"the row has more cells than the header; put quotation marks around a cell with '{reading.separator}' in it"
    )
    long = [row for row in table.rows if len(row.cells) > width and not (even and is_blank(row.cells[width:]))]
    return [Fault(message, place=table.sheet.place(row.number, width)) for row in long]


def _demand(table: Table, row: Row | None, draft: ProductDraft, reading: Reading) -> dict[str, int] | None:
    """Demand in a row under the models' columns, or in a column beside their names."""
    column, models = table.first("demand"), table.first("model")
    if column and models:
        named = {model.casefold(): model for model in draft.models}
        rows = [
            (named.get(text(name).casefold()), at) for at, name in enumerate(models.cells) if column.cells[at] != ""
        ]
        cells = {model: (column.cells[at], table.place(at, column)) for model, at in rows if model}
    elif row and not models:
        pairs = zip(draft.models, table.taken("needed_by") or table.taken("time"), strict=False)
        cells = {
            model: ((row.cells[own.index :] or [""])[0], table.sheet.place(row.number, own.index))
            for model, own in pairs
        }
    else:
        return None
    demand = {}
    for model, (cell, place) in cells.items():
        try:
            demand[model] = count(cell, reading.decimal)
        except BadCell as why:
            draft.faults.append(Fault(f"the demand for {model}: {why}", place=place))
    return demand if any(demand.values()) else None


def _demand_apart(
    tables: list[Table], draft: ProductDraft, options: ReadOptions, reading: Reading
) -> dict[str, int] | None:
    if len(tables) != 1:
        reading.left_out += [f"{table} (one of several tables of demand)" for table in tables]
        return None
    try:
        units = DemandTable(demand_rows(tables[0], draft.models, options, reading), reading).units
    except InputError as error:
        draft.faults += error.faults
        return None
    reading.notes.append(f"the demand is in {tables[0]}")
    return units if any(units.values()) else None
