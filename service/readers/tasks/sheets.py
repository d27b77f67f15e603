"""Read a product from the task table and the tables that go with it."""

from collections.abc import Mapping, Sequence
from itertools import compress

from service.readers.cells.headers import LINK_ROLES, RULE_ROLES
from service.readers.cells.numerals import BadCell, count, is_dash, number, tick
from service.readers.cells.references import Names, loose
from service.readers.demand.table import demand_rows, is_demand_table, models_named_in
from service.readers.formats.grid import Cell, Row, is_blank, place_of, quoted, text
from service.readers.options import ReadOptions
from service.readers.results import DemandTable, Reading, TaskTable
from service.readers.tables.table import Table
from service.readers.tasks.choice import Choice
from service.readers.tasks.cycle_time import cycle_time_in
from service.readers.tasks.draft import ProductDraft, draft_of
from service.readers.tasks.precedence.links import Link, Links
from service.readers.tasks.precedence.tables import link_tables, read_link_table
from service.readers.tasks.roles import assign_roles, work_type
from service.readers.tasks.rows import keep_tasks
from solvers.errors import Fault, InputError
from solvers.model.product import Product, Task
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


def product_of(
    table: Table, draft: ProductDraft, links: Sequence[Link], options: Mapping[str, Row], mark: str | None
) -> Product:
    common, by_model = _predecessors(draft, links)
    names = table.first("name")
    attributes = _attributes(table, mark)
    tasks = []
    for name, rows in draft.rows.items():
        titles = [text(names.cells[at]) for at in rows if names.cells[at] != ""] if names else []
        if len(titles) > 1 and len(set(map(loose, titles))) > 1:
            both = " and ".join(map(quoted, list(dict.fromkeys(titles))[:2]))
            message = f"task {name} is named both {both}; tasks that differ need ids that differ"
            draft.faults.append(table.fault(message, rows[-1], names))
        own = {label: cells[at] for label, cells in attributes.items() for at in reversed(rows) if cells[at] != ""}
        tasks.append(
            Task(
                name,
                tuple(draft.times[name]),
                next(iter(titles), ""),
                tuple(common.get(name, ())),
                by_model.get(name, {}),
                own,
            )
        )
    return Product(tuple(draft.models), tuple(tasks), draft.unit, _model_options(table, draft.models, options))


def _predecessors(
    draft: ProductDraft, links: Sequence[Link]
) -> tuple[dict[str, list[str]], dict[str, dict[str, tuple[str, ...]]]]:
    """A pair that every row of its task gives is common to all models."""
    models_of: dict[tuple[str, str], dict[str | None, None]] = {}
    for before, after, model in links:
        models_of.setdefault((before, after), {})[model] = None
    common: dict[str, list[str]] = {}
    by_model: dict[str, dict[str, tuple[str, ...]]] = {}
    for (before, after), models in models_of.items():
        if None in models or all(draft.row_models[at] in models for at in draft.rows[after]):
            common.setdefault(after, []).append(before)
        else:
            own = by_model.setdefault(after, {})
            own |= {str(model): (*own.get(str(model), ()), before) for model in models}
    return common, by_model


def _attributes(table: Table, mark: str | None) -> dict[str, list[str | float]]:
    attributes: dict[str, list[str | float]] = {}
    for column in table.taken("station", "work_type", *RULE_ROLES):
        role = str(column.role)
        values = {cell: (role == "work_type" and work_type(cell)) or _as_text(cell) for cell in set(column.cells)}
        attributes[role] = [values[cell] for cell in column.cells]
    for column in table.taken("attribute"):
        label = column.meaning.rest if column.meaning.explicit else " ".join(column.header.split()) or column.label
        plain = {
            cell: text(cell) if column.meaning.role == "text" else _as_value(cell, mark) for cell in set(column.cells)
        }
        attributes[f"{label} ({column.index + 1})" if label in attributes else label] = [
            plain[cell] for cell in column.cells
        ]
    return attributes


def _as_text(cell: Cell) -> str:
    written = " ".join(text(cell).split())
    return "" if is_dash(cell) else written.removesuffix(".0") if written.removesuffix(".0").isdigit() else written


def _as_value(cell: Cell, mark: str | None) -> str | float:
    """A number where it is one. `007` is a code."""
    if isinstance(cell, str) and (is_dash(cell) or (cell[0] == "0" and cell[1:2].isdigit())):
        return "" if is_dash(cell) else cell
    try:
        return number(cell, mark or ".")
    except BadCell:
        return text(cell)


def _model_options(table: Table, models: Sequence[str], rows: Mapping[str, Row]) -> dict[str, tuple[str, ...]]:
    options = {}
    for model, column in zip(models, table.taken("time"), strict=False):
        marks = [
            bool(tick(row.cells[column.index])) if column.index < len(row.cells) else False for row in rows.values()
        ]
        if any(marks):
            options[model] = tuple(compress(rows, marks))
    return options
