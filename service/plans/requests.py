"""What a planner can ask for. A field that is left out falls back on the line or on an earlier version."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, Field, PrivateAttr, model_validator

from service.common.schemas import Day, Name, Schema, Serial
from service.lines.demand.schemas import Order
from service.plans.release.survey import ReplanOptions
from service.solving.flow.options import FlowOptions
from service.solving.quantities import parse_duration
from service.solving.rebalancing import LayoutIn
from service.solving.rules import RulesIn, StationIn
from service.solving.schemas import BalanceOptions, Copies
from service.solving.sequence_options import SequenceOptions
from solvers.model.limits import LONGEST_TIME_LIMIT, MOST_MODELS, MOST_OPERATORS, MOST_STATIONS, MOST_TASKS, MOST_UNITS

KIND_OF_LINE = ("parallel", "copies", "shape", "crew")
MOST_UNITS_IN_RANGE = 2_000_000
QUICK_TIME_LIMIT = 0.7  # seconds, where someone waits for the answer: a hand edit, or a line that is running
LONGEST_WAIT = 60.0  # seconds, for work that is done within a request


def _readable_pace(value: float | str) -> float | str:
    if value != "takt":
        parse_duration(value, "s")
    return value


Pace = Annotated[float | str, AfterValidator(_readable_pace)]
Note = Annotated[str, Field(max_length=2_000)]
Units = Annotated[int, Field(ge=0, le=MOST_UNITS_IN_RANGE, strict=True)]
Tasks = Annotated[list[Name], Field(max_length=MOST_TASKS)]


class PlanRequest(BalanceOptions, SequenceOptions, FlowOptions, ReplanOptions):
    """A shift to plan, or a range of them. The standing layout is kept unless the request asks for another."""

    date: Day | None = Field(default=None, description="Today if left out; with `from` a version, that plan's date.")
    shift: Name | None = Field(default=None, description="The day's first if left out; in a range, every shift.")
    until: Day | None = Field(default=None, description="Plan every shift from `date` to this date.")
    demand: dict[Name, Units] | None = Field(
        default=None,
        max_length=MOST_MODELS,
        description="For this plan alone, in place of the stored demand. For a range it is spread over the shifts.",
    )
    orders: list[Order] | None = Field(
        default=None, max_length=MOST_UNITS, description="The same as orders, for one shift.", examples=[None]
    )
    from_orders: bool = Field(default=False, description="Fill the shifts from the line's order book.")
    fill: Literal["level", "early"] = Field(
        default="level", description="With `from_orders`: spread the work over the shifts, or fill the first ones."
    )
    rebalance: bool = Field(default=False, description="Rebalance, and do not keep the standing layout.")
    start: Serial | Literal["station"] | LayoutIn | None = Field(
        default=None,
        alias="from",
        description="Rebalance from a version, a layout, or the product's own `station` column.",
    )
    pin: Tasks = Field(default=[], description="Tasks that stay where they are while the rest is optimised.")
    rules: RulesIn | None = Field(default=None, description="Plant rules, on top of the line's.")
    pace: Pace | None = Field(default=None, description='The launch interval: a time or "takt", not the cycle time.')
    note: Note = ""
    release: bool = Field(default=False, description="Release the plan as it is stored.")
    _inherited: frozenset[str] = PrivateAttr(default=frozenset())

    @model_validator(mode="after")
    def _range_in_order(self) -> Self:
        if self.date and self.until and self.until < self.date:
            raise ValueError(f"the range ends ({self.until}) before it starts ({self.date})")
        if self.orders is not None and (self.demand is not None or self.until):
            raise ValueError("orders are the demand of one shift: give neither demand nor until with them")
        if self.fill != "level" and not self.from_orders:
            raise ValueError("fill applies only to a plan from orders")
        return self

    @property
    def gives_goal(self) -> bool:
        return self.counts_people or self.cycle_time is not None

    @property
    def gives_lasting_goal(self) -> bool:
        """The operators of a rebalancing are those who are there today, which is no goal for the line."""
        return self.gives_goal and not (self.operators and self.rebalances_from_a_layout)

    @property
    def gives_kind(self) -> bool:
        return any(self.asks_for(name) and getattr(self, name) for name in KIND_OF_LINE)

    @property
    def rebalances_from_a_layout(self) -> bool:
        return self.start is not None or self.max_moves is not None or (self.asks_for("pin") and bool(self.pin))

    @property
    def asks_to_balance(self) -> bool:
        return self.rebalance or self.gives_goal or self.gives_kind or self.rebalances_from_a_layout

    def inheriting(self, options: Mapping[str, Any]) -> Self:
        """The request with these options wherever it is silent."""
        request = self.model_validate({**options, **self.model_dump(by_alias=True, exclude_unset=True)})
        request._inherited = self._inherited | (options.keys() - self.model_fields_set)
        return request

    def asks_for(self, name: str) -> bool:
        """Whether the caller gave this option. One that was inherited lapses where it no longer applies."""
        return name in self.model_fields_set and name not in self._inherited

    def given_of(self, schema: type[BaseModel]) -> dict[str, Any]:
        """Those of a schema's fields that the request gives."""
        return self.model_dump(mode="json", include=set(schema.model_fields), exclude_unset=True)

    def options(self) -> dict[str, Any]:
        """What a plan records of its request; the rest has a place of its own in the plan."""
        elsewhere = {"date", "shift", "demand", "orders", "start", "note", "release"}
        return self.model_dump(mode="json", exclude=elsewhere, exclude_unset=True)


class DraftRequest(ReplanOptions):
    """A new draft on the layout of a version."""

    date: Day | None = Field(default=None, description="For another shift than the version's own.")
    shift: Name | None = None
    note: Note = ""
    time_limit: float = Field(default=QUICK_TIME_LIMIT, gt=0, le=LONGEST_WAIT, description="Seconds, to resequence.")


class MoveIn(Schema):
    task: Name
    station: StationIn = Field(description="Its code or number, or the code of one of the operators who share a unit.")


class Changes(Schema):
    """A layout that differs from a version's: given whole, or as moves, or both."""

    layout: LayoutIn | None = Field(default=None, description="In place of the version's layout.")
    moves: list[MoveIn] = Field(default=[], max_length=MOST_TASKS, description="Made in turn.")
    copies: dict[Name, Copies] = Field(default={}, max_length=MOST_STATIONS, description="By station code or number.")
    cycle_time: float | None = Field(
        default=None, ge=1e-3, le=1e7, description="In place of the version's given one; null is whatever it needs."
    )


class EditRequest(DraftRequest, Changes):
    """An edited layout to save as a new draft."""

    pin: Tasks = Field(default=[], description="Tasks to keep in place from now on. By default, the version's own.")


class MoveRequest(Changes):
    """A move to try, after any changes that are not saved yet."""

    task: Name
    station: StationIn | None = Field(default=None, description="Leave it out to ask only where the task may go.")


class TradeOffRequest(Schema):
    max_moves: int | None = Field(default=None, ge=0, le=MOST_TASKS, description="Where the curve ends.")
    stations: int | None = Field(default=None, ge=1, le=MOST_STATIONS, description="For a station more or fewer.")
    operators: int | None = Field(default=None, ge=1, le=MOST_OPERATORS, description="For people more or fewer.")
    time_limit: float = Field(default=10, gt=0, le=LONGEST_TIME_LIMIT, description="Seconds, for the whole curve.")


class SimulateRequest(Schema, FlowOptions):
    """What to try on a version, with its layout and launch order. What is left out stays as it is."""

    pace: Pace | None = Field(default=None, description='A time or "takt"; null is no set pace.')
    seed: int | None = Field(default=None, ge=0, lt=2**63, description="Of the runs. By default the version's own.")


class ReleaseRequest(Schema):
    force: bool = Field(default=False, description="Though the product, the demand or the calendar has changed since.")
