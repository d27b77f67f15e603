"""The layout that stands on a line, and whether it still holds."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.common.errors import NoLayout
from service.lines.line import Line
from service.plans.tables import PlanRow
from solvers.evaluate.check import violations
from solvers.evaluate.metrics import station_codes
from solvers.evaluate.moves import station_by_task
from solvers.model.product import Product
from solvers.model.rules import Placement
from solvers.model.times import MICROS
from solvers.result import Origin
from solvers.words import some_of

# A layout with one of these cannot be worked at all. One that breaks a plant rule can, as it has been so far.
UNWORKABLE = ("missing", "repeated", "precedence")


@dataclass(frozen=True)
class ExistingLayout:
    """A layout that is planned on as it is."""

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


def layout_of(plan: PlanRow) -> Placement:
    return layout_from(plan.body.document)


def layout_from(document: Mapping[str, Any]) -> Placement:
    stations = document["stations"]
    return Placement(tuple(each["code"] for each in stations), tuple(tuple(each["tasks"]) for each in stations))


def with_codes(layout: Placement, codes: tuple[str, ...]) -> Placement:
    """A layout whose stations are only numbered takes these codes, if it has as many."""
    numbered = list(layout.codes) == station_codes((), len(codes)) and set(codes).isdisjoint(layout.codes)
    return Placement(codes, layout.tasks) if numbered else layout


def existing_layout(plan: PlanRow, line: Line) -> ExistingLayout:
    """The cycle time belongs to the layout, unless the line has been given another since."""
    retimed = plan.body.document["settings"]["cycle_time"] != line.settings()["cycle_time"]
    line_cycle = None if line.cycle_micros is None else Fraction(line.cycle_micros)
    given_cycle = line_cycle if retimed else plan.given_cycle
    cycle_time = plan.cycle_time * (MICROS[plan.body.document["time_unit"]] / MICROS[line.time_unit])
    return ExistingLayout(layout_of(plan), plan.version, plan.body.document["basis"], cycle_time, given_cycle)


def stations_changed(plan: PlanRow, line: Line) -> bool:
    """Whether the line has been given other stations since the plan was made."""
    changed = plan.body.document["settings"]["stations"] != line.settings()["stations"]
    return changed and bool(line.station_codes) and line.station_codes != layout_of(plan).codes


def remarks_on_keeping(plan: PlanRow, line: Line) -> Iterator[str]:
    if stations_changed(plan, line):
        yield (
            f"The line's stations are now {some_of(line.station_codes)}, but the layout of version {plan.version} "
            f"has {some_of(layout_of(plan).codes)}. Rebalance to use the line's."
        )


def refuse_unworkable(kept: ExistingLayout, product: Product) -> None:
    """Say so if the product has changed so that the layout no longer holds."""
    station = station_by_task(kept.layout)
    broken = [
        found.message
        for found in violations(product, None, "weighted", kept.layout.tasks, codes=kept.layout.codes)
        # The order inside one station is mended without moving a task.
        if found.kind in UNWORKABLE and not (found.kind == "precedence" and len({station[t] for t in found.tasks}) == 1)
    ]
    if broken:
        raise NoLayout(
            f"the product has changed, and the layout of version {kept.version} no longer holds: {some_of(broken)}. "
            f"Rebalance, or rebalance from version {kept.version} to move few tasks"
        )
