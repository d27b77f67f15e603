"""Orders of the book, as they are sent and shown."""

import datetime as dt
from copy import copy
from typing import Any, ClassVar, Self

from pydantic import Field, StrictBool, model_validator

from service.common.schemas import EditableSchema, Moment, Name, Reply, Schema
from service.common.tags import tag_of
from service.lines.calendar import repeated
from service.lines.demand.schemas import Order
from solvers.errors import Fault, InputError
from solvers.model.limits import MOST_UNITS
from solvers.words import counted

MOST_OPEN_ORDERS = 100_000


class BookOrder(Order, EditableSchema):
    read_only: ClassVar[frozenset[str]] = frozenset(
        {"line", "built", "queued", "open", "started", "planned_end", "late", "saved_at", "saved_by"}
    )

    serials: list[Name] = Field(default=[], max_length=MOST_UNITS, description="For its units, in launch order.")

    @model_validator(mode="after")
    def _a_unit_for_each_serial(self) -> Self:
        if len(self.serials) > self.quantity:
            has = f"{counted(len(self.serials), 'serial')} for {counted(self.quantity, 'unit')}"
            raise ValueError(f"order {self.id} has {has}")
        return self


def _as_in_the_book(name: str) -> Any:
    return copy(BookOrder.model_fields[name])


class OrderIn(EditableSchema):
    """An order that is sent to its own address."""

    read_only = BookOrder.read_only

    id: Name | None = Field(default=None, description="May be left out, since the address has it.", examples=[None])
    model: Name
    quantity: int = _as_in_the_book("quantity")
    priority: int = _as_in_the_book("priority")
    due: Moment | None = _as_in_the_book("due")
    earliest: Moment | None = _as_in_the_book("earliest")
    options: dict[Name, StrictBool | Name] = _as_in_the_book("options")
    serials: list[Name] = _as_in_the_book("serials")


class OrdersIn(Schema):
    orders: list[BookOrder] = Field(max_length=MOST_OPEN_ORDERS)

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        if twice := repeated(order.id for order in self.orders):
            raise InputError(Fault(f"the order {order} is given twice", "orders") for order in twice)
        return self


class OrderOut(Reply):
    line: str
    id: str
    model: str
    quantity: int
    priority: int
    due: dt.datetime | None
    earliest: dt.datetime | None
    options: dict[str, bool | str]
    serials: list[str]
    built: int = Field(description="Units completed. With `queued` and `open`, this adds up to the quantity.")
    queued: int = Field(description="Units that wait in a released queue, or are on the line.")
    open: int = Field(description="Units that no released plan has yet.")
    started: int = Field(description="Those of the queued units that are on the line.")
    planned_end: dt.datetime | None = Field(description="When its last unit ends, or ended. Null while any is open.")
    late: bool = Field(description="A unit ends after the due time, or that has passed with units still to start.")
    saved_at: dt.datetime
    saved_by: str

    @property
    def options_in_words(self) -> str:
        return ", ".join(name if value is True else f"{name} {value}" for name, value in self.options.items() if value)


class OrdersSaved(Reply):
    items: list[OrderOut] = Field(description="The orders that were named.")
    changed: int = Field(description="Those of them that are new or different.")
    dropped: int = Field(description="Waiting units that were taken out of their queues.")


class OrdersImported(OrdersSaved):
    reading: dict[str, Any] = Field(description="How the file was read.")
    warnings: list[str]

    def in_words(self, dry_run: bool = False) -> str:
        units, are = sum(order.quantity for order in self.items), "would be" if dry_run else "are"
        read = f"Read {counted(len(self.items), 'order')} for {counted(units, 'unit')}"
        dropped = f" Waiting units that {are} dropped: {self.dropped:,}." if self.dropped else ""
        return f"{read}. New or changed: {self.changed:,}.{dropped}{' Nothing was stored.' * dry_run}"


def tag_of_order(order: BookOrder | OrderOut) -> str:
    """It changes with what was ordered, and not with what is built."""
    return tag_of(order.model_dump(mode="json", include=set(BookOrder.model_fields)))
