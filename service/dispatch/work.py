"""What each station of a layout does on each model."""

from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.common.errors import NotFound
from service.plans.tables import LayoutStationRow, LayoutTaskRow
from service.products.actions import load_product
from solvers.evaluate.work import OperatorWork, work_by_operator
from solvers.model.design import copy_codes
from solvers.model.names import StationNames
from solvers.model.placement import Placement
from solvers.words import listed


def line_work(session: Session, layout_id: int, revision_id: int) -> list[OperatorWork]:
    """From the layout's own tables, which are quicker to read than the plan's document."""
    stations = select(LayoutStationRow.code, LayoutStationRow.copies).filter_by(layout_id=layout_id)
    codes, copies = zip(*session.execute(stations.order_by(LayoutStationRow.number)), strict=True)
    groups: list[list[str]] = [[] for _ in codes]
    placed = select(LayoutTaskRow.station, LayoutTaskRow.task).filter_by(layout_id=layout_id)
    for number, task in session.execute(placed.order_by(LayoutTaskRow.position)):
        groups[number - 1].append(task)
    return work_by_operator(load_product(session, revision_id), Placement.parallel(groups, codes, copies))


@dataclass(frozen=True)
class Workplace:
    """A station, or with `copy` (from 0) one of its copies. A unit reaches it `paces_before` after its launch."""

    work: OperatorWork
    paces_before: int
    copy: int | None = None

    @property
    def code(self) -> str:
        return self.work.code if self.copy is None else copy_codes(self.work.code, self.work.copies)[self.copy]

    def takes(self, work: OperatorWork, position: int) -> bool:
        """Whether the unit at this position comes here, where its own plan has this `work` for the station."""
        return self.copy is None or (position - 1) % work.copies == self.copy


def find_workplace(session: Session, layout_id: int, revision_id: int, name: str) -> Workplace:
    """`name` is a station's code or number, or a copy's code."""
    stations = line_work(session, layout_id, revision_id)
    names, copy = StationNames([work.code for work in stations], len(stations)), None
    if (at := names.find(name)) is None and (at := names.find(name.rpartition(".")[0])) is not None:
        codes = copy_codes(name.rpartition(".")[0], stations[at].copies)
        if name not in codes:
            has = listed(copy_codes(stations[at].code, len(codes))) if len(codes) > 1 else "no copies"
            raise NotFound(f"the plan has no station {name}; station {stations[at].code} has {has}")
        copy = codes.index(name)
    if at is None:
        raise NotFound(f"the plan has no station {name}; they run from {stations[0].code} to {stations[-1].code}")
    return Workplace(stations[at], sum(work.copies for work in stations[:at]), copy)
