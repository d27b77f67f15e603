"""The demand of one shift, as it is sent and shown."""

import datetime as dt
import hashlib
import json
from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Any, Self

from pydantic import Field, StrictBool, model_validator

from service.common.schemas import Moment, Name, Reply, Schema, instant_text
from service.lines.calendar import repeated
from solvers.errors import Fault, InputError
from solvers.model.limits import MOST_MODELS, MOST_UNITS
from solvers.words import counted, some_of

HIGHEST_PRIORITY = 10**9
MOST_OPTIONS = 100  # of an order

Quantity = Annotated[int, Field(ge=0, le=MOST_UNITS, strict=True)]


class Order(Schema):
    id: Name = Field(description="The sender's own id, once in a shift or in the line's order book.")
    model: Name
    quantity: int = Field(ge=1, le=MOST_UNITS, strict=True)
    priority: int = Field(default=0, ge=-HIGHEST_PRIORITY, le=HIGHEST_PRIORITY, description="Higher is more urgent.")
    due: Moment | None = Field(default=None, description="When its last unit must have left the line.")
    earliest: Moment | None = Field(default=None, description="No unit is launched before this.")
    options: dict[Name, StrictBool | Name] = Field(
        default={}, max_length=MOST_OPTIONS, examples=[{"colour": "red", "roof": True}]
    )

    @model_validator(mode="after")
    def _due_after_earliest(self) -> Self:
        if self.due and self.earliest and self.earliest > self.due:
            raise ValueError(
                f"order {self.id} may start at {instant_text(self.earliest)} at the earliest, "
                f"which is after it is due, at {instant_text(self.due)}"
            )
        return self

    def terms(self) -> dict[str, Any]:
        """As JSON, what decides when and where in the launch order its units are built."""
        return self.model_dump(mode="json", include={"priority", "due", "earliest", "options"})


def units_in(orders: Iterable[Order]) -> Counter[str]:
    units: Counter[str] = Counter()
    for order in orders:
        units[order.model] += order.quantity
    return units


class DemandIn(Schema):
    """The whole demand of the shift, as `units` or as `orders`."""

    units: dict[Name, Quantity] | None = Field(default=None, max_length=MOST_MODELS, examples=[{"M1": 20}])
    orders: list[Order] | None = Field(default=None, max_length=MOST_UNITS, examples=[None])

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.units is None) == (self.orders is None):
            raise InputError("give either units or orders", "units")
        if twice := repeated(order.id for order in self.orders or ()):
            raise InputError(Fault(f"the order {order} is given twice", "orders") for order in twice)
        return self

    @property
    def by_model(self) -> dict[str, int]:
        return dict(self.units) if self.units is not None else dict(units_in(self.orders or ()))


class ShiftDemand(Reply):
    line: str
    date: dt.date
    shift: str
    units: dict[str, int] = Field(description="By model, also where the demand came as orders.")
    orders: list[Order]
    in_calendar: bool = Field(description="False if the calendar has since lost this shift, so that it is not planned.")
    saved_at: dt.datetime
    saved_by: str

    @property
    def loose(self) -> Counter[str]:
        """The units that belong to no order."""
        return Counter(self.units) - units_in(self.orders)

    @property
    def digest(self) -> str:
        return digest_of(self.units, self.orders)


class ShiftChange(Reply):
    """What an import does to a shift that had demand."""

    date: dt.date
    shift: str
    units_before: int
    units_after: int
    orders_removed: list[str]

    def __str__(self) -> str:
        gone = f", without order {some_of(self.orders_removed)}" if self.orders_removed else ""
        return (
            f"shift {self.shift} of {self.date}: {counted(self.units_before, 'unit')} become {self.units_after:,}{gone}"
        )


class DemandImported(Reply):
    items: list[ShiftDemand] = Field(description="Each shift to which the file gives units.")
    changed: int = Field(description="The shifts whose demand is new, different or cleared.")
    changes: list[ShiftChange] = Field(description="Those of them that had demand before.")
    reading: dict[str, Any] = Field(description="How the file was read.")
    warnings: list[str]


def digest_of(units: dict[str, int], orders: list[Order]) -> str:
    """Equal for the same demand, in whatever order its models and orders are listed."""
    listed = sorted(map(_digested, orders))
    return hashlib.sha256(json.dumps([sorted(units.items()), listed]).encode()).hexdigest()


def _digested(order: Order) -> tuple[object, ...]:
    """Plans store the digest, so an order that has no earliest start or options must keep the one that it had."""
    more = (str(order.earliest), sorted(order.options.items())) if order.earliest or order.options else ()
    return order.id, order.model, order.quantity, order.priority, str(order.due), *more
