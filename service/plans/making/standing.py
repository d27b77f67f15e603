"""The standing layout of a line, and whether it still suits the product and the stations."""

import datetime as dt
from dataclasses import dataclass
from fractions import Fraction

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.common.errors import NoLayout
from service.lines.line import Line
from service.plans.tables import PlanRow
from service.solving.flow.options import FlowOptions
from solvers.core.problem import BalanceProblem
from solvers.evaluate.arrange import in_working_order
from solvers.evaluate.check import violations
from solvers.model.design import shape_of
from solvers.model.placement import Placement
from solvers.model.product import Product
from solvers.model.times import MICROS
from solvers.result import Origin
from solvers.words import some_of

# A layout with one of these cannot be worked at all. One that breaks a plant rule can, as it has been so far.
UNWORKABLE = ("missing", "repeated", "precedence", "side")


@dataclass(frozen=True)
class ExistingLayout:
    """The layout of an earlier version, which a new plan uses without rebalancing."""

    layout: Placement
    version: int
    basis: str
    cycle_time: float  # in that version
    given_cycle: Fraction | None  # microseconds
    origin: Origin = "kept"


def standing_plan(session: Session, line_id: int, until: dt.datetime) -> PlanRow | None:
    """The released plan of the latest shift that starts no later than `until`."""
    released = select(PlanRow).where(PlanRow.line_id == line_id, PlanRow.state == "released")
    latest = released.where(PlanRow.starts_at <= until).order_by(PlanRow.starts_at.desc(), PlanRow.version.desc())
    return session.scalar(latest.limit(1))


def existing_layout(plan: PlanRow, line: Line) -> ExistingLayout:
    """A layout keeps the cycle time that it was made for, unless the line has been given another since."""
    retimed = plan.document["settings"]["cycle_time"] != line.settings()["cycle_time"]
    line_cycle = None if line.cycle_micros is None else Fraction(line.cycle_micros)
    given_cycle = line_cycle if retimed else plan.given_cycle
    cycle_time = plan.cycle_time * (MICROS[plan.document["time_unit"]] / MICROS[line.time_unit])
    return ExistingLayout(plan.placement, plan.version, plan.document["basis"], cycle_time, given_cycle)


def stations_changed(plan: PlanRow, line: Line) -> bool:
    """Whether the line has been given other stations since the plan was made."""
    changed = plan.document["settings"]["stations"] != line.settings()["stations"]
    return changed and bool(line.station_codes) and line.station_codes != plan.placement.codes


def refuse_unworkable(kept: ExistingLayout, product: Product) -> None:
    """Refuse a layout that lacks a task of the product, or that breaks its precedence."""
    layout, station = kept.layout, kept.layout.station_of
    if layout.design.kind == "u" and any(task.id in station for task in product.tasks):  # a task may change legs
        layout = in_working_order(BalanceProblem(product), layout)
    broken = [
        found.message
        for found in violations(product, None, "weighted", layout)
        # The order inside one station is mended without moving a task.
        if found.kind in UNWORKABLE and not (found.kind == "precedence" and len({station[t] for t in found.tasks}) == 1)
    ]
    if broken:
        raise NoLayout(
            f"the product has changed, and the layout of version {kept.version} no longer holds: {some_of(broken)}. "
            f"Rebalance, or plan this date and shift from version {kept.version} to move few tasks"
        )


def refuse_other_transport(kept: ExistingLayout, flow: FlowOptions) -> None:
    """The line has been given another shape since, and a transport that the layout cannot have."""
    if any(flow.shape_faults(shape_of(kept.layout.design.kind))):
        raise NoLayout(f"the line now runs free, which the U-line of version {kept.version} cannot. Rebalance")
