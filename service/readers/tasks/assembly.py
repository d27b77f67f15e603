"""Put a product together from its draft, its precedence and its other columns."""

from collections.abc import Mapping, Sequence
from itertools import compress

from service.readers.cells.headers import RULE_ROLES
from service.readers.cells.numerals import BadCell, is_dash, number, tick
from service.readers.cells.references import loose
from service.readers.formats.grid import Cell, Row, quoted, text
from service.readers.tables.table import Table
from service.readers.tasks.draft import ProductDraft
from service.readers.tasks.links import Link
from service.readers.tasks.roles import work_type
from solvers.model.product import Product, Task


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
