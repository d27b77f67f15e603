"""A plan unit by unit: planned times, and the walk through the shift. Both are worked out, never stored."""

import datetime as dt
import re
from collections.abc import Iterator
from itertools import islice
from typing import TypeVar

from pydantic import Field

from service.common.db.paging import Page, Paging
from service.common.schemas import Reply
from service.plans.release.replanning import planned_times
from service.plans.tables import PlanRow
from service.plans.view import launch_order
from solvers.errors import InputError

MOST_VISITS_A_PAGE = 20_000  # units × stations


class Launch(Reply):
    position: int = Field(description="From 1.")
    model: str
    order: str | None
    planned_start: dt.datetime
    planned_end: dt.datetime


class Visit(Reply):
    """A unit at a station. Times are in the plan's unit."""

    station: str
    operator: str = Field(description="The copy that has this unit; the station's own code where it has no copies.")
    offset: float = Field(description="How far into the window the operator starts.")
    idle: float
    overload: float = Field(description="Work left unfinished.")


class WalkStep(Reply):
    position: int
    model: str
    stations: list[Visit]


Positioned = TypeVar("Positioned", Launch, WalkStep)


def launches(plan: PlanRow, after: int = 0) -> Iterator[Launch]:
    times, orders = planned_times(plan), plan.document["launches"]
    for position, (model, (start, end)) in islice(enumerate(zip(plan.sequence, times, strict=True), 1), after, None):
        order = orders[position - 1] if orders else None
        yield Launch(position=position, model=model, order=order, planned_start=start, planned_end=end)


def walk(plan: PlanRow, overloaded: bool = False, after: int = 0) -> Iterator[WalkStep]:
    """With `overloaded`, only the units and stations where an operator needs help."""
    order, codes = launch_order(plan.document), plan.placement.codes
    steps = enumerate(zip(order.sequence, order.walk(), strict=True), 1)
    for position, (model, step) in islice(steps, after, None):
        shown = step.overload.nonzero()[0].tolist() if overloaded else range(len(codes))
        visits = [
            Visit(
                station=codes[at],
                operator=order.operator_at(at, position),
                offset=step.offset[at],
                idle=step.idle[at],
                overload=step.overload[at],
            )
            for at in shown
        ]
        if visits:
            yield WalkStep(position=position, model=model, stations=visits)


def list_launches(plan: PlanRow, paging: Paging) -> Page[Launch]:
    return _page(launches(plan, _position(paging)), paging.limit)


def list_walk(plan: PlanRow, paging: Paging, overloaded: bool = False) -> Page[WalkStep]:
    """A page of a long line has fewer units than the limit."""
    return _page(walk(plan, overloaded, _position(paging)), min(paging.limit, MOST_VISITS_A_PAGE // plan.stations))


def _position(paging: Paging) -> int:
    if not re.fullmatch(r"[0-9]{0,9}", paging.cursor or ""):
        raise InputError("the cursor is not the `next` of a page of this list", "cursor")
    return int(paging.cursor or 0)


def _page(items: Iterator[Positioned], limit: int) -> Page[Positioned]:
    page = list(islice(items, limit))
    return Page(items=page, next=str(page[-1].position) if next(items, None) else None)
