"""What a product's lines still hold of the models and tasks that a new revision removes or renames.

Nothing of it is changed for the user: only they know whether a model has gone, or has a new name.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import JSON, Date, Row, column, exists, func, select, table
from sqlalchemy.orm import Session

from service.products.tables import ProductRow
from service.solving.rules import RulesIn
from service.solving.sequence_options import SequenceOptions
from solvers.model.product import Product
from solvers.words import listed, some_of

StoredLine = Row[*tuple[Any, ...]]

# Lines, orders and units are later subjects than products, so their tables are named here and not imported.
_LINES = table(
    "lines",
    *map(column, ("id", "code", "product_id", "archived_at")),
    column("rules", JSON),
    column("sequencing", JSON),
).c
_DEMANDS = table("demands", *map(column, ("id", "line_id", "shift")), column("date", Date)).c
_ITEMS = table("demand_items", column("demand_id"), column("model")).c
_ORDERS = table("orders", *map(column, ("id", "line_id", "code", "model", "quantity"))).c
_OPTIONS = table("order_options", column("line_id"), column("name")).c
_UNITS = table(
    "units", *map(column, ("line_id", "date", "shift", "origin_shift", "order_id", "state", "launched_at"))
).c


def lines_building(session: Session, code: str) -> Sequence[StoredLine]:
    product_id = select(ProductRow.id).filter_by(code=code).scalar_subquery()
    lines = select(_LINES.id, _LINES.code, _LINES.rules, _LINES.sequencing).order_by(_LINES.code)
    return session.execute(lines.where(_LINES.product_id == product_id, _LINES.archived_at.is_(None))).all()


def still_in_use(session: Session, lines: Sequence[StoredLine], old: Product, new: Product) -> list[str]:
    """A sentence for each line's demand, order book and rules, where they name something that `new` has lost."""
    models = [model for model in old.models if model not in new.models]
    return [
        f"Line {line.code} has {use}"
        for line in lines
        for use in (*(_units_of(session, line.id, models) if models else ()), *_rules(session, line, old, new))
    ]


def _units_of(session: Session, line_id: int, models: Sequence[str]) -> Iterator[str]:
    """A shift that has started keeps its revision, so its demand still holds."""
    launched = _UNITS.line_id == line_id, _UNITS.launched_at.is_not(None)
    has_started = exists().where(*launched, _UNITS.date == _DEMANDS.date, _UNITS.shift == _DEMANDS.shift)
    demands = select(_ITEMS.model, _DEMANDS.date, _DEMANDS.shift).order_by(_DEMANDS.date, _DEMANDS.shift)
    demands = demands.where(_DEMANDS.line_id == line_id, _ITEMS.demand_id == _DEMANDS.id, _ITEMS.model.in_(models))
    if rows := session.execute(demands.where(~has_started)).all():
        shifts = some_of(list(dict.fromkeys(f"shift {row.shift} of {row.date}" for row in rows)))
        yield f"demand for {_models_in(rows)} in {shifts}, which cannot be planned until that demand is changed"
    its_units = _UNITS.origin_shift == "", _UNITS.order_id == _ORDERS.code, _UNITS.state != "scrapped"
    is_open = _ORDERS.quantity > select(func.count()).where(*launched, *its_units).scalar_subquery()
    orders = select(_ORDERS.model, _ORDERS.code).where(_ORDERS.line_id == line_id, _ORDERS.model.in_(models), is_open)
    if stuck := session.execute(orders.order_by(_ORDERS.id)).all():
        named = some_of([row.code for row in stuck])
        yield f"order {named} for {_models_in(stuck)} in its book, which cannot be built until its model is changed"


def _models_in(rows: Sequence[Row[*tuple[Any, ...]]]) -> str:
    return listed(list(dict.fromkeys(row.model for row in rows)))


def _rules(session: Session, line: StoredLine, old: Product, new: Product) -> Iterator[str]:
    from service.solving.sequence_problem import known_part  # it loads the sequencer

    rules = RulesIn.model_validate(line.rules)
    sequencing = SequenceOptions.model_validate(
        {name: value for name, value in line.sequencing.items() if name in SequenceOptions.model_fields}
    )
    options = session.scalars(select(_OPTIONS.name).where(_OPTIONS.line_id == line.id)).all()

    def unknown_to(product: Product) -> list[str]:
        return [*rules.within(product)[1], *known_part(sequencing, product.models, product.model_options, options)[1]]

    before = set(unknown_to(old))
    if lost := [name for name in dict.fromkeys(unknown_to(new)) if name not in before]:
        yield f"rules about {listed(lost)}, which plans will pass over"
