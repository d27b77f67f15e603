"""Which copy of a station takes a unit. It follows from the position that the unit had when it started.

A new version puts the started units first, so it moves those that started out of order.
"""

import datetime as dt
from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy import and_, exists, select
from sqlalchemy.orm import Session, aliased

from service.dispatch.tables import VOIDS_IT, UnitEventRow, VoidRow
from service.plans.tables import PlanRow, PositionRow

PLANS_IN_MEMORY = 256


class Moved(NamedTuple):
    turns: Mapping[str, int]  # by unit, the position that decides its copy, where that is not its own
    last: int  # the last position that such a unit has now, or 0


# It rests only on what was reported before the release, so it can never be stale.
_known: dict[tuple[int, dt.datetime], Moved] = {}


def moved_in(session: Session, plan_id: int, released_at: dt.datetime) -> Moved:
    if (moved := _known.get((plan_id, released_at))) is None:
        if len(_known) >= PLANS_IN_MEMORY:
            _known.clear()
        moved = _known[plan_id, released_at] = _read(session, plan_id, released_at)
    return moved


def _read(session: Session, plan_id: int, released_at: dt.datetime) -> Moved:
    event, earlier, then = UnitEventRow, aliased(PlanRow), aliased(PositionRow)
    same_shift = earlier.date == PlanRow.date, earlier.shift == PlanRow.shift
    in_force = earlier.released_at <= event.received_at, event.received_at < earlier.ended_at
    query = (
        select(PositionRow.unit_id, PositionRow.position, then.position)
        .join_from(PositionRow, PlanRow, PlanRow.id == PositionRow.plan_id)
        .join(event, event.unit_id == PositionRow.unit_id)
        .join(then, then.unit_id == PositionRow.unit_id)
        .join(earlier, and_(earlier.id == then.plan_id, *same_shift, *in_force))
        .where(PositionRow.plan_id == plan_id, event.received_at < released_at)
        .where(event.type.in_(("started", "completed", "scrapped")))
        .where(~exists().where(VOIDS_IT, VoidRow.received_at < released_at))
        .order_by(event.id.desc())
    )
    at_the_first_report = {unit: (position, turn) for unit, position, turn in session.execute(query)}
    turns = {unit: turn for unit, (position, turn) in at_the_first_report.items() if turn != position}
    return Moved(turns, max((at_the_first_report[unit][0] for unit in turns), default=0))
