"""The options that a line's orders have had, such as a colour. Launch rules may name these as well as a model's."""

from collections.abc import Iterable

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.lines.demand.schemas import Order
from service.lines.line import Line
from service.lines.tables import OrderOptionRow
from service.products.actions import load_product
from solvers.errors import InputError

MOST_OPTIONS_OF_A_LINE = 1_000


def order_options(session: Session, line_id: int) -> list[str]:
    return list(session.scalars(select(OrderOptionRow.name).filter_by(line_id=line_id).order_by(OrderOptionRow.name)))


def known_options(session: Session, line: Line) -> list[str]:
    """Those of the line's orders and of its product's models."""
    of_models = load_product(session, line.revision_id).model_options.values()
    return [*order_options(session, line.id), *(name for names in of_models for name in names)]


def note_options(session: Session, line_id: int, orders: Iterable[Order]) -> None:
    """The caller holds the line's lock."""
    if named := {name for order in orders for name in order.options}:
        known = set(order_options(session, line_id))
        if len(named | known) > MOST_OPTIONS_OF_A_LINE:
            raise InputError(f"a line's orders may have up to {MOST_OPTIONS_OF_A_LINE:,} different options", "orders")
        session.add_all(OrderOptionRow(line_id=line_id, name=name) for name in sorted(named - known))
