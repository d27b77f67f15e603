"""Layouts, and the plans that share them."""

import datetime as dt
from fractions import Fraction
from typing import Any, Literal, get_args

from sqlalchemy import (
    JSON,
    BigInteger,
    CheckConstraint,
    ForeignKey,
    ForeignKeyConstraint,
    Index,
    UniqueConstraint,
    false,
    text,
)
from sqlalchemy.orm import Mapped, mapped_column, relationship

from service.common.db.tables import Base, BigId, now
from service.lines.tables import LineRow
from service.lines.working_time import WorkingShift
from service.plans.stored import placement_in, shift_from_json, upgraded
from service.plans.waits import Wait
from service.products.tables import RevisionRow
from service.units.tables import UnitRow
from solvers.kernels.lazy import cached_property
from solvers.model.placement import Placement

State = Literal["draft", "released", "superseded", "withdrawn"]
METRIC_COLUMNS = (
    *("line_efficiency", "ssal", "smoothness_index"),
    *("bottleneck_deviation", "level_deviation", "work_overload", "violations"),
)
SORTED_FIGURES = ("cycle_time", "line_efficiency", "ssal")
SOUGHT = ("state", "method", "revision_id")
IS_RELEASED = text("state = 'released'")


class LayoutRow(Base):
    """Tasks by station. A line stores each layout once; `digest` finds it again."""

    __tablename__ = "layouts"
    __table_args__ = (UniqueConstraint("line_id", "digest"),)

    id: Mapped[int] = mapped_column(BigId, primary_key=True)
    line_id: Mapped[int] = mapped_column(ForeignKey(LineRow.id))
    digest: Mapped[str]
    shaped_as: Mapped[str | None]  # "u", "two-sided" or "crew"


class LayoutStationRow(Base):
    __tablename__ = "layout_stations"

    layout_id: Mapped[int] = mapped_column(ForeignKey(LayoutRow.id), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    code: Mapped[str]
    copies: Mapped[int] = mapped_column(server_default="1")


class LayoutTaskRow(Base):
    """`station` is the station's number, and `position` the task's place in its working order."""

    __tablename__ = "layout_tasks"
    __table_args__ = (
        ForeignKeyConstraint(["layout_id", "station"], ["layout_stations.layout_id", "layout_stations.number"]),
    )

    layout_id: Mapped[int] = mapped_column(BigId, primary_key=True)
    task: Mapped[str] = mapped_column(primary_key=True)
    station: Mapped[int]
    position: Mapped[int]
    seat: Mapped[int] = mapped_column(server_default="0")  # which of the operators who share the unit
    back: Mapped[bool] = mapped_column(server_default=false())  # on a U


class PlanRow(Base):
    """What the history filters and sorts by; the bulk is in `body`. Only the state and its stamps ever change.

    Figures are in `time_unit`, as the plan shows them.
    """

    __tablename__ = "plans"
    __table_args__ = (
        UniqueConstraint("line_id", "version"),
        UniqueConstraint("job_id", "date", "shift"),
        CheckConstraint(f"state IN {get_args(State)}", name="state"),
        Index(
            "uq_plans_released",
            *("line_id", "date", "shift"),
            unique=True,
            sqlite_where=IS_RELEASED,
            postgresql_where=IS_RELEASED,
        ),
        Index(None, "line_id", "state", "starts_at"),
        Index(None, "line_id", "id", "released_at", "ended_at"),  # what was released at an instant, without the rows
        *(Index(None, column, "id") for column in SOUGHT),
        *(Index(None, *scope, "date", "starts_at", "id") for scope in ((), ("line_id",))),
        *(Index(None, *scope, figure, "id") for figure in SORTED_FIGURES for scope in ((), ("line_id",))),
    )

    id: Mapped[int] = mapped_column(BigId, primary_key=True)
    line_id: Mapped[int] = mapped_column(ForeignKey(LineRow.id))
    version: Mapped[int]
    state: Mapped[str] = mapped_column(default="draft")
    date: Mapped[dt.date]
    shift: Mapped[str]
    starts_at: Mapped[dt.datetime]
    revision_id: Mapped[int] = mapped_column(ForeignKey(RevisionRow.id))
    layout_id: Mapped[int] = mapped_column(ForeignKey(LayoutRow.id))
    origin: Mapped[str]
    method: Mapped[str]
    status: Mapped[str]
    time_unit: Mapped[str]
    stations: Mapped[int]
    operators: Mapped[int] = mapped_column(server_default="1")
    places: Mapped[int] = mapped_column(server_default="1")  # the paces that a unit is on the line
    units: Mapped[int]
    cycle_time: Mapped[float]
    line_efficiency: Mapped[float]
    ssal: Mapped[float]
    smoothness_index: Mapped[float]
    bottleneck_deviation: Mapped[float]
    level_deviation: Mapped[float]
    work_overload: Mapped[float]
    violations: Mapped[int] = mapped_column(BigInteger)
    fits: Mapped[bool]
    demand_digest: Mapped[str | None]  # of the shift's stored demand when the plan was made
    own_demand: Mapped[bool]  # the demand came with the request
    job_id: Mapped[str | None]
    note: Mapped[str]
    created_at: Mapped[dt.datetime] = mapped_column(default=now)
    created_by: Mapped[str]
    released_at: Mapped[dt.datetime | None]
    released_by: Mapped[str | None]
    ended_at: Mapped[dt.datetime | None]  # superseded or withdrawn

    line: Mapped[LineRow] = relationship(viewonly=True)
    revision: Mapped[RevisionRow] = relationship(viewonly=True)
    body: Mapped["PlanBodyRow"] = relationship()
    models: Mapped[list["PlanDemandRow"]] = relationship(order_by="PlanDemandRow.position")

    @cached_property
    def document(self) -> dict[str, Any]:
        """The stored JSON in today's form. `service.plans.view` has its typed reading."""
        return upgraded(self.body.document)

    @property
    def placement(self) -> Placement:
        return placement_in(self.document)

    @property
    def demand(self) -> dict[str, int]:
        """As it was asked for, without replacements and carried units."""
        return {row.model: row.units for row in self.models}

    @property
    def orders(self) -> list[dict[str, Any]]:
        return list(self.document["orders"])

    @property
    def sequence(self) -> list[str]:
        return list(self.document["sequence"])

    @property
    def waits(self) -> list[Wait]:
        return [Wait(**each) for each in self.document["waits"]]

    @property
    def constraints(self) -> dict[str, Any] | None:
        return self.body.fixed

    @property
    def pace(self) -> Fraction:
        """In microseconds."""
        return Fraction(self.body.pace)

    @property
    def given_cycle(self) -> Fraction | None:
        """The cycle time that the layout was made for, in microseconds; None if it follows from the loads."""
        return None if self.body.given_cycle is None else Fraction(self.body.given_cycle)

    @property
    def working_shift(self) -> WorkingShift:
        """The shift's hours as they were, whatever has happened to the calendar since."""
        return shift_from_json(self.body.hours)


class PlanBodyRow(Base):
    """Kept apart so that a scan of the history reads small rows. Exact times are fractions, written `n/d`."""

    __tablename__ = "plan_bodies"

    plan_id: Mapped[int] = mapped_column(ForeignKey(PlanRow.id), primary_key=True)
    pace: Mapped[str]
    given_cycle: Mapped[str | None]
    hours: Mapped[dict[str, Any]]
    fixed: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))  # its `ReplanConstraints`
    document: Mapped[dict[str, Any]] = mapped_column(deferred=True)


class PlanDemandRow(Base):
    __tablename__ = "plan_demand"
    __table_args__ = (Index(None, "model", "plan_id"),)

    plan_id: Mapped[int] = mapped_column(ForeignKey(PlanRow.id), primary_key=True)
    model: Mapped[str] = mapped_column(primary_key=True)
    position: Mapped[int]
    units: Mapped[int]


class PositionRow(Base):
    """One position of a released plan, tied to a unit. It is written at the release and never changes."""

    __tablename__ = "slots"
    __table_args__ = (UniqueConstraint("unit_id", "plan_id"),)

    plan_id: Mapped[int] = mapped_column(BigId, ForeignKey(PlanRow.id), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    unit_id: Mapped[str] = mapped_column(ForeignKey(UnitRow.id))
    planned_start: Mapped[dt.datetime]
    planned_end: Mapped[dt.datetime]
