"""What an MES sends, and what it is told."""

import datetime as dt
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, AwareDatetime, ConfigDict, Field, SkipValidation, model_validator

from service.common.db.paging import MOST_ITEMS
from service.common.schemas import Day, Moment, Reply, Schema
from service.plans.schemas import LateOrder
from service.units.state import EventType, UnitState
from solvers.evaluate.work import Leg

MOST_EVENTS = 10_000


def _in_utc(at: dt.datetime) -> dt.datetime:
    try:
        return at.astimezone(dt.UTC)
    except OverflowError:
        raise ValueError("in UTC it falls outside the years 1 to 9999") from None


Id = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00]*$")]


class UnitEvent(Schema):
    """Fields beyond these are ignored: an event is never lost for saying more."""

    model_config = ConfigDict(extra="ignore", coerce_numbers_to_str=True, from_attributes=False)

    id: Id = Field(description="The sender's own id, which counts once on a line.")
    unit: Id = Field(description="The unit's id or its serial. The key may also be `serial`.")
    type: EventType
    at: Annotated[AwareDatetime, AfterValidator(_in_utc)]

    @model_validator(mode="before")
    @classmethod
    def _named_by_serial(cls, body: Any) -> Any:
        by_serial = isinstance(body, dict) and body.get("unit") is None and "serial" in body
        return {**body, "unit": body["serial"]} if by_serial else body


class VoidEvent(Schema):
    """Takes another event back, as if it had never been sent. Fields beyond these are ignored."""

    model_config = ConfigDict(extra="ignore", coerce_numbers_to_str=True, from_attributes=False)

    id: Id = Field(description="The sender's own id, which counts once on a line.")
    type: Literal["void"]
    event: Id = Field(description="The id of the event to take back. It may arrive later.")


class UnitEvents(Schema):
    """Each event is judged by itself. A single one may be sent bare, without the list."""

    events: list[SkipValidation[UnitEvent | VoidEvent]] = Field(max_length=MOST_EVENTS)

    @model_validator(mode="before")
    @classmethod
    def _wrap_a_single_event(cls, body: Any) -> Any:
        bare = (
            isinstance(body, dict) and not body.keys().isdisjoint({"unit", "serial", "event"}) and "events" not in body
        )
        return {"events": [body]} if bare else body


class Answer(Reply):
    id: str | None
    status: Literal["accepted", "duplicate", "refused"]
    reason: str | None = None


class Answers(Reply):
    accepted: int
    duplicate: int
    refused: int
    items: list[Answer] = Field(description="One for each event, in the order sent.")


class StoredEvent(Reply):
    id: str
    unit: str
    type: EventType
    at: dt.datetime
    received_at: dt.datetime
    received_from: str
    voided_by: str | None = Field(description="The id of the event that took this one back.")


class UnitFilter(Schema):
    date: Day | None = None
    shift: str | None = None
    order: str | None = None
    serial: str | None = None
    state: UnitState | None = None
    flagged: bool = False


class UnitOut(Reply):
    unit: str
    model: str
    order: str | None
    date: dt.date
    shift: str
    state: UnitState
    replaces: str | None
    serial: str | None
    dropped: bool = Field(description="It was taken out of the queue before it started.")
    started_at: dt.datetime | None = Field(description="Null also if the reported time cannot be right.")
    finished_at: dt.datetime | None
    oddities: list[str]


class ShiftQuery(Schema):
    model_config = ConfigDict(extra="ignore")  # as in every query string

    date: Day | None = Field(default=None, description="By default, the released shift that is running.")
    shift: str | None = Field(default=None, description="By default, the date's first with a released plan.")


class ProgressQuery(ShiftQuery):
    at: Moment | None = Field(default=None, description="The instant to compare with the plan; now by default.")


class QueueQuery(ShiftQuery):
    station: str | None = Field(
        default=None,
        description="A code or a number: adds its tasks to each unit. An operator, S3.2 or S3.L, has only their own.",
    )
    upcoming: int | None = Field(default=None, ge=1, le=MOST_ITEMS, description="Only the next so many units.")
    limit: int | None = Field(default=None, ge=1, le=MOST_ITEMS, description="By default, the whole shift.")
    cursor: str | None = Field(default=None, description="The `next` of the page before.")


class StationTask(Reply):
    id: str
    name: str
    time: float = Field(description="On this unit's model, in the queue's `time_unit`.")
    leg: Leg | None = Field(default=None, description="On a U.")
    operator: str | None = Field(default=None, description="Where a station's operators share the unit.")


class QueueItem(Reply):
    unit: str
    position: int
    model: str
    order: str | None
    planned_start: dt.datetime
    planned_end: dt.datetime
    state: UnitState
    replaces: str | None
    serial: str | None
    tasks: list[StationTask] | None = Field(default=None, description="Only where a `station` was asked for.")
    operator: str | None = Field(
        default=None, description="The copy that takes the unit, where that station has copies."
    )
    leg: Leg | None = Field(default=None, description="With `upcoming` on a U, where a station meets a unit twice.")


class QueueOut(Reply):
    line: str
    date: dt.date
    shift: str
    version: int
    station: str | None
    time_unit: str
    next: str | None = Field(description="The `cursor` of the next page, where a `limit` was given.")
    items: list[QueueItem]


class Oddity(Reply):
    unit: str
    message: str


class Adherence(Reply):
    """Percentages of this version's positions; null while no unit has started."""

    completed: float | None = Field(description="Completed, of all positions.")
    in_sequence: float | None = Field(description="Of the units started, the most that kept their planned order.")
    on_time: float | None = Field(description="Of the units started, those within one pace of their planned start.")
    mean_delay_seconds: float | None = Field(description="Actual less planned start; negative is early.")


class Progress(Reply):
    line: str
    date: dt.date
    shift: str
    version: int
    state: str
    at: dt.datetime
    units: int = Field(description="Positions in the plan. The seven counts that follow add up to it.")
    planned: int
    started: int
    held: int
    completed: int
    scrapped: int
    carried: int
    dropped: int
    due: int = Field(description="Units planned to have started by `at`.")
    launched: int = Field(description="Units that have started, whatever became of them.")
    ahead: int = Field(description="`launched` less `due`: negative is behind.")
    unplanned: int = Field(description="Units that the demand needs and the queue lacks, until the next version.")
    planned_end: dt.datetime
    expected_end: dt.datetime | None = Field(description="At the pace from here on; null unless the plan is released.")
    adherence: Adherence
    out_of_date: list[str] = Field(description="What has changed since the plan was made, if it is still released.")
    late_orders: list[LateOrder]
    oddities: list[Oddity]
