"""What each station and each operator of a layout does on each model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from service.common.errors import NotFound
from service.plans.tables import LayoutRow, LayoutStationRow, LayoutTaskRow
from service.products.actions import load_product
from service.products.tables import RevisionRow
from solvers.evaluate.work import OperatorWork, work_by_operator
from solvers.model.design import LineKind, copy_codes
from solvers.model.names import StationNames
from solvers.model.placement import Placement
from solvers.words import listed

LAYOUTS_IN_MEMORY = 64

_DIGESTS = select(
    select(LayoutRow.digest).where(LayoutRow.id == bindparam("layout")).scalar_subquery(),
    select(RevisionRow.digest).where(RevisionRow.id == bindparam("revision")).scalar_subquery(),
)
# Every terminal of a line asks about the same layout all day. It is kept by its content, so it can never be stale.
_known: dict[tuple[str, ...], tuple[Placement, Sequence[OperatorWork]]] = {}


@dataclass(frozen=True)
class Workplace:
    """A station, one of the operators who share a unit there, or with `copy` (from 0) one of its copies.

    A unit reaches it `paces_before` after its launch, and on a U comes back to it after `paces_back`.
    """

    work: OperatorWork
    station: str
    paces_before: int
    copy: int | None = None
    paces_back: int | None = None  # None if there is no work on the way back
    staff: tuple[str, ...] = ()  # the codes of the station's people, unless it has one who goes by its own
    hands: Mapping[str, str] = field(default_factory=dict)  # by task, for a whole station where a unit is shared

    @property
    def code(self) -> str:
        return self.work.code if self.copy is None else self.staff[self.copy]

    def takes(self, work: OperatorWork, turn: int) -> bool:
        """Whether the unit with this turn comes here, where its own plan has this `work` for the station."""
        return self.copy is None or (turn - 1) % work.copies == self.copy


class LineWork:
    """From the layout's own tables, which are quicker to read than the plan's document."""

    def __init__(self, session: Session, layout_id: int, revision_id: int) -> None:
        digests = tuple(session.connection().execute(_DIGESTS, {"layout": layout_id, "revision": revision_id}).one())
        if (known := _known.get(digests)) is None:
            layout = _placement(session, layout_id)
            if len(_known) >= LAYOUTS_IN_MEMORY:
                _known.clear()
            known = _known[digests] = layout, work_by_operator(load_product(session, revision_id), layout)
        self.layout, self.operators = known

    def of(self, code: str) -> OperatorWork:
        """A station's or an operator's work; none at all if this layout has no such code."""
        own = [each for each in self.operators if code in (each.code, self.layout.codes[each.station])]
        tasks = tuple(task for each in own for task in each.tasks)
        return replace((own or self.operators)[0], code=code, tasks=tasks, copies=own[0].copies if own else 1)

    def workplace(self, name: str) -> Workplace:
        """`name` is a station's code or number, or the code of one of its people."""
        layout, codes = self.layout, self.layout.codes
        names, stem = StationNames(codes, len(codes)), name.rpartition(".")[0]
        is_station = names.find(name) is not None
        if (at := names.find(name if is_station else stem)) is None:
            raise NotFound(f"the plan has no station {name}; they run from {codes[0]} to {codes[-1]}")
        own, shared = [each for each in self.operators if each.station == at], layout.design.shared
        staff = tuple(code for each in own for code in copy_codes(each.code, each.copies) if code != codes[at])
        before = at if shared else sum(each.copies for each in self.operators[:at])
        returns = any(task in layout.back for task in layout.by_station[at])
        place = Workplace(
            self.of(codes[at]), codes[at], before, None, 2 * len(codes) - 1 - at if returns else None, staff
        )
        if is_station:
            return replace(place, hands=layout.operator_of if shared else {})
        if (code := codes[at] + name.removeprefix(stem)) not in staff:
            has = listed(staff) or ("no operator" if shared else "no copies")
            raise NotFound(f"the plan has no station {name}; station {codes[at]} has {has}")
        return replace(place, work=self.of(code)) if shared else replace(place, copy=staff.index(code))


def _placement(session: Session, layout_id: int) -> Placement:
    stations = select(LayoutStationRow.code, LayoutStationRow.copies, LayoutRow.shaped_as).join(LayoutRow)
    rows = session.execute(stations.where(LayoutRow.id == layout_id).order_by(LayoutStationRow.number))
    codes, copies, kinds = zip(*rows, strict=True)
    placed = select(LayoutTaskRow.station, LayoutTaskRow.seat, LayoutTaskRow.back, LayoutTaskRow.task)
    seats: dict[tuple[int, int], list[str]] = {}
    back = []
    for number, seat, returns, task in session.execute(
        placed.filter_by(layout_id=layout_id).order_by(LayoutTaskRow.position)
    ):
        seats.setdefault((number - 1, seat), []).append(task)
        back += [task] * returns
    if kinds[0]:
        return Placement.shaped(cast(LineKind, kinds[0]), codes, seats, back)
    return Placement.parallel((seats.get((at, 0), ()) for at in range(len(codes))), codes, copies)
