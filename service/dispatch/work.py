"""What each station of a layout does on each model."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.common.errors import NotFound
from service.plans.tables import LayoutStationRow, LayoutTaskRow
from service.products.actions import load_product
from solvers.evaluate.work import OperatorWork, work_by_operator
from solvers.model.names import StationNames
from solvers.model.placement import Placement


def line_work(session: Session, layout_id: int, revision_id: int) -> list[OperatorWork]:
    """From the layout's own tables, which are quicker to read than the plan's document."""
    stations = select(LayoutStationRow.code).filter_by(layout_id=layout_id).order_by(LayoutStationRow.number)
    codes = session.scalars(stations).all()
    groups: list[list[str]] = [[] for _ in codes]
    placed = select(LayoutTaskRow.station, LayoutTaskRow.task).filter_by(layout_id=layout_id)
    for number, task in session.execute(placed.order_by(LayoutTaskRow.position)):
        groups[number - 1].append(task)
    return work_by_operator(load_product(session, revision_id), Placement.straight(groups, codes))


def station_work(session: Session, layout_id: int, revision_id: int, station: str) -> OperatorWork:
    """`station` is a code or, failing that, a number."""
    stations = line_work(session, layout_id, revision_id)
    if (at := StationNames([work.code for work in stations], len(stations)).find(station)) is None:
        raise NotFound(f"the plan has no station {station}; they run from {stations[0].code} to {stations[-1].code}")
    return stations[at]
