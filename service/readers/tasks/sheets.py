"""Read a product from the task table and the tables that go with it."""

from collections.abc import Mapping, Sequence
from itertools import compress

from service.readers.cells.headers import LINK_ROLES, RULE_ROLES
from service.readers.cells.numerals import BadCell, is_dash, number, tick
from service.readers.cells.references import Names, loose
from service.readers.cells.vocabulary import means
from service.readers.demand.columns import is_demand_table, models_named_in
from service.readers.formats.grid import Cell, Row, place_of, quoted, text
from service.readers.options import ReadOptions
from service.readers.remedies import option
from service.readers.results import Reading, TaskTable
from service.readers.tables.table import Column, Table
from service.readers.tasks.checks import compare_totals, list_unused_columns, overflowing_rows, tasks_above_header
from service.readers.tasks.choice import Choice
from service.readers.tasks.cycle_time import cycle_time_in
from service.readers.tasks.draft import ProductDraft, draft_of
from service.readers.tasks.own_demand import demand_among_tasks
from service.readers.tasks.precedence.given import links_in_order, order_in, say_replaced, sequence_column
from service.readers.tasks.precedence.links import Link, Links
from service.readers.tasks.precedence.tables import holds_precedence, link_tables, read_link_table
from service.readers.tasks.roles import assign_roles, work_type
from service.readers.tasks.rows import keep_tasks
from solvers.errors import Fault, InputError
from solvers.model.product import MACHINE_TYPE, SIDE, Product, Task
from solvers.model.sides import sides_meant
from solvers.model.validate import faults_in


def read_choice(choice: Choice, options: ReadOptions, reading: Reading) -> TaskTable:
    """Give the columns their roles, sort out the rows, read them, and check the result against the sheet."""
    table = choice.tasks
    demands = [other for other in choice.others if is_demand_table(other)]
    try:
        sequence = _sequence(table, options)
        assign_roles(table, [model for other in demands for model in models_named_in(other)], reading)
    finally:
        reading.describe(table)
    other_rows = keep_tasks(table, reading)
    if not table.rows:
        raise InputError([table.header_fault("there is a header but no tasks under it")])
    _fill_stations_down(table, reading)
    draft = draft_of(table, options, reading)
    names = table.first("name")
    links = Links(Names(draft.ids, [text(cell) for cell in names.cells] if names else ()), draft.models, reading)
    linking = _read_links(choice, sequence, draft, links, options)
    product = product_of(table, draft, links.found, other_rows.options, reading.decimal)
    demand = demand_among_tasks(table, other_rows.demand, draft, reading)
    places = {name: table.place(rows[0]) for name, rows in draft.rows.items()}
    faults = [*tasks_above_header(table), *overflowing_rows(table, reading), *draft.faults, *links.faults]
    if faults := faults + (faults_in(product, places) if product.tasks or not faults else []):
        raise InputError(sorted(faults, key=_in_reading_order))
    rest = [other for other in choice.others if other not in linking + demands]
    cycle_time = cycle_time_in(table, rest + demands, product, reading)
    compare_totals(table, other_rows.totals, draft, options, reading)
    list_unused_columns(table, reading)
    reading.left_out += dict.fromkeys(f"{other} (no tasks, precedence or demand)" for other in rest)
    return TaskTable(product, reading, cycle_time, demand=demand)


def _fill_stations_down(table: Table, reading: Reading) -> None:
    """A station is often written only beside its first task. A table that Taktline wrote means its blanks."""
    column = table.first("station")
    if column and column.heads_blocks() and not any(ids.meaning.explicit for ids in table.taken("task")):
        cells = list(column.cells)
        for at in range(1, len(cells)):
            cells[at] = cells[at - 1] if cells[at] == "" else cells[at]
        column.cells = cells
        reading.warn(f"blank cells of {column} repeat the station above them")


def _in_reading_order(fault: Fault) -> tuple[str, int]:
    place = place_of(fault)
    return place.sheet or "", place.row or 0


def _sequence(table: Table, options: ReadOptions) -> Column | None:
    """The column that orders the tasks, where the user asks for that by either option."""
    order, named = order_in(options), table.first("sequence")
    if named and order not in (None, "sequence"):
        message = f"{named} is named as the sequence, which needs {option('precedence', 'sequence')}"
        raise InputError(message, "precedence")
    return sequence_column(table) if named or order == "sequence" else None


def _read_links(
    choice: Choice, sequence: Column | None, draft: ProductDraft, links: Links, options: ReadOptions
) -> list[Table]:
    """Gather the precedence in `links`. Returns the other tables that hold some."""
    table = choice.tasks
    if sequence or order_in(options):
        unused = choice.precedence + [other for other in choice.others if holds_precedence(other, links.names)]
        if unused or any(column.sample() for column in table.taken(*LINK_ROLES, "matrix_before", "matrix_after")):
            say_replaced(links.reading)
        links.reading.left_out += [f"{other} (precedence that is not used)" for other in unused]
        if sequence or order_in(options) == "rows":
            links_in_order(table, sequence, draft.ids, links)
        return unused
    links.read(table, draft.ids, draft.row_models)
    others = [other for other in choice.others if not is_demand_table(other)]
    if links.found and choice.rivals:
        others = [other for other in others if other.sheet is table.sheet]
    tables = choice.precedence or link_tables(others, links)
    for other in tables:
        read_link_table(other, links)
    return tables


def product_of(
    table: Table, draft: ProductDraft, links: Sequence[Link], options: Mapping[str, Row], mark: str | None
) -> Product:
    common, by_model = _predecessors(draft, links)
    names = table.first("name")
    attributes = draft.attributes | _attributes(table, mark)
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
    """Each task's predecessors, and those for single models.

    A pair that every row of its task gives is common to all models.
    """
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
    for column in table.taken("attribute", "sequence", MACHINE_TYPE, SIDE):
        label = column.meaning.rest if column.meaning.explicit else " ".join(column.header.split()) or column.label
        plain = {
            cell: text(cell) if column.meaning.role == "text" else _as_value(cell, mark) for cell in set(column.cells)
        }
        attributes[f"{label} ({column.index + 1})" if label in attributes else label] = [
            plain[cell] for cell in column.cells
        ]
        if column.role == MACHINE_TYPE:  # it also keeps its own header, by which rules and programs may know it
            attributes[MACHINE_TYPE] = [plain[cell] for cell in column.cells]
        if column.role == SIDE:
            written = [text(cell) for cell in column.cells]
            attributes[SIDE] = [
                word and (side or word) for word, side in zip(written, sides_meant(written), strict=True)
            ]
    return attributes


def typed_attribute(name: str, cell: str) -> str | float:
    """The value of an attribute that is typed in, as it would be read from a column of that name."""
    if name == SIDE:
        return sides_meant([cell])[0] or cell
    if name in ("station", "work_type", *RULE_ROLES):
        return (name == "work_type" and work_type(cell)) or _as_text(cell)
    return cell if "remark" in means(name) else _as_value(cell, "," if "," in cell and "." not in cell else None)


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
        marks = [bool(tick(column.cell_in(row))) for row in rows.values()]
        if any(marks):
            options[model] = tuple(compress(rows, marks))
    return options
