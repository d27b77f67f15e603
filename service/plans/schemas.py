"""A plan as it is shown, whole and in a list. Times are in its `time_unit`."""

import datetime as dt
from typing import Any, Literal

from pydantic import ConfigDict, Field

from service.common.schemas import Reply
from service.lines.demand.schemas import Order
from service.plans.fit import Fit
from service.plans.tables import State
from service.plans.waits import LaunchCondition, Wait
from service.solving.flow.schemas import Outlook
from solvers.model.placement import Move
from solvers.model.times import TimeUnit
from solvers.result import Margin, Origin, TieBreak

Metrics = dict[str, int | float | None]


class Document(Reply):
    """Stored JSON is shown whole, also where it has keys that are not described here."""

    model_config = ConfigDict(extra="allow")


class StationOperator(Document):
    code: str = Field(description="S3.1, S3.2, ... for copies or a crew, S3.L and S3.R for sides, else the station's.")
    tasks: list[str]
    load: float = Field(description="Their share of the station's load.")
    side: Literal["left", "right"] | None = Field(default=None, description="On a two-sided line.")
    starts: dict[str, float] | None = Field(default=None, description="Where a unit is shared: by task, in the cycle.")
    waits_for: dict[str, str] | None = Field(default=None, description="By task, another's task that holds it up.")
    finish: float | None = Field(default=None, description="When their last task ends.")


class LoadedStation(Document):
    number: int
    code: str
    tasks: list[str] = Field(description="In working order.")
    load: float = Field(description="The work on one unit.")
    copies: int = Field(description="Each takes every k-th unit.")
    operators: list[StationOperator]
    machines: list[str] = Field(description="The types that each copy needs.")
    utilisation: float = Field(description="Percent of the cycle time, times the copies.")
    ssal: float
    model_loads: dict[str, float]
    model_finish: dict[str, float] | None = Field(
        default=None, description="Where a unit is shared: when all are done."
    )
    back: list[str] | None = Field(default=None, description="On a U, those of `tasks` that are done on the way back.")
    back_loads: dict[str, float] | None = Field(default=None, description="Their part of `model_loads`.")


class PlannedStation(LoadedStation):
    shift_time: float = Field(description="How long it is at work over the whole shift.")


class MeasuredLayout(Document):
    cycle_time: float
    shape: str
    operators: int
    stations: list[LoadedStation]
    machines: dict[str, int] = Field(description="How many of each type the line needs.")
    metrics: Metrics


class RebalanceGain(Reply):
    """What it costs to keep a layout for this mix."""

    version: int = Field(description="Whose layout it is.")
    needed_cycle_time: float = Field(description="What this mix needs on it.")
    rebalanced_cycle_time: float | None = Field(default=None, description="The best found with as many operators.")
    gain: float | None = Field(default=None, description="What rebalancing would save, in percent.")
    proved: bool = Field(default=False, description="No layout would gain more.")


class CarriedUnits(Reply):
    """Units in a plan that answer the demand of an earlier shift."""

    date: dt.date
    shift: str
    order: str | None
    model: str
    quantity: int
    priority: int
    due: dt.datetime | None
    earliest: dt.datetime | None
    options: dict[str, bool | str]


class LateOrder(Reply):
    order: str
    due: dt.datetime
    end: dt.datetime = Field(description="When its last unit ends, or ended.")
    late_seconds: float
    overtime_seconds: float | None = Field(
        default=None, description="In a plan from orders, the overtime before its due time that would mend that."
    )


class UnplacedOrder(Reply):
    """An order of the book with units that a plan from orders leaves open."""

    order: str
    units: int
    due: dt.datetime | None
    reason: Literal["no room", "not yet", "unknown model"]
    overtime_seconds: float | None = Field(description="What would make room for it, and the orders listed before it.")


class BookReport(Reply):
    """How a range that was filled from the order book serves it."""

    late_orders: list[LateOrder]
    unplaced_orders: list[UnplacedOrder]
    unchanged: list[int] = Field(description="The released versions that were left as they are.")
    warnings: list[str]

    @property
    def left_open(self) -> set[str]:
        """The orders with open units. Their end is only the soonest that can be."""
        return {each.order for each in self.unplaced_orders}


class PlanHead(Reply):
    line: str
    version: int
    state: State
    date: dt.date
    shift: str
    product: str
    revision: int
    origin: Origin
    method: str
    status: Literal["optimal", "feasible"] = Field(description="Of stage 1; `optimal` is proved.")
    time_unit: TimeUnit
    cycle_time: float
    operators: int
    units: int
    metrics: Metrics
    note: str
    created_at: dt.datetime
    created_by: str
    released_at: dt.datetime | None
    released_by: str | None
    ended_at: dt.datetime | None = Field(description="When it was superseded or withdrawn.")


class PlanSummary(PlanHead):
    station_count: int
    fits: bool


class Plan(PlanHead, Document):
    objective: str
    best: int | float | None
    lower_bound: int | float | None
    gap: float | None = Field(description="The layout's distance from the bound, in percent.")
    within: str | None = Field(description="The rules and the limit on moves that `status` and the bound speak of.")
    tie_break: TieBreak | None = Field(description="Where a unit is shared, the count that was minimised second.")
    smoothing_status: str | None
    solve_seconds: float
    basis: str
    demand: dict[str, int]
    mix: dict[str, int] = Field(description="What is launched: the demand, with carried units and replacements.")
    orders: list[Order]
    carried: list[CarriedUnits]
    booked: list[Order] = Field(description="Orders of the book, each with its quantity in this shift.")
    late_orders: list[LateOrder] | None = Field(description="Null in a plan that was made without regard to due times.")
    unplaced_orders: list[UnplacedOrder] = Field(description="In the last plan of a range that was filled from orders.")
    waits: list[Wait]
    launch_conditions: list[LaunchCondition]
    shape: str
    stations: list[PlannedStation]
    machines: dict[str, int] = Field(description="How many of each type the line needs.")
    alternatives: list[MeasuredLayout] = Field(description="Ranked, this plan's first; empty unless asked for.")
    margins: list[Margin]
    moves: list[Move] | None = Field(description="Against the layout that was rebalanced or edited.")
    based_on: int | None = Field(description="The version whose layout was kept, rebalanced or edited.")
    kept: RebalanceGain | None
    takt: float
    pace: float
    fit: Fit
    outlook: Outlook
    planned_start: dt.datetime
    planned_end: dt.datetime = Field(description="When the last unit leaves the last station.")
    sequence: list[str] = Field(description="The model of each unit, in launch order.")
    launches: list[str | None] | None = Field(description="The order of each unit; null if none has one.")
    sequence_status: Literal["optimal", "feasible"]
    sequence_method: str
    lot_size: int = Field(description="So many units of `sequence` repeat through the shift.")
    bottlenecks: list[str]
    warnings: list[str]
    minor_warnings: list[str] = Field(default=[], description="Those of the `warnings` that call for nothing.")
    settings: dict[str, Any] = Field(description="The line's, as they were.")
    options: dict[str, Any] = Field(description="Those that the request gave.")
    program_version: str


class Simulation(Reply):
    """A version's layout and launch order under other settings."""

    line: str
    version: int
    time_unit: TimeUnit
    pace: float | None = Field(description="Null on an indexed or a free line with no set pace.")
    fit: Fit
    planned_end: dt.datetime
    outlook: Outlook


class Breach(Reply):
    kind: str = Field(description="`precedence`, `cycle_time`, `missing`, or the key of a plant rule.")
    message: str
    tasks: list[str]
    station: str | None


class CheckedMove(MeasuredLayout):
    """The layout after a move. Stations are named by code."""

    task: str
    source: str | None
    target: str | None
    valid: bool
    breaks: list[Breach] = Field(description="What this task has a part in.")
    violations: list[Breach] = Field(description="All that the layout breaks.")
    may_go: list[str] = Field(description="The stations where the task breaks nothing.")
    may_take: list[str] = Field(description="The same by operator, where they share a unit.")
