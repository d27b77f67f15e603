"""Finding the unit that an event names, by its id or by its serial."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.common.db.bulk import among
from service.units.actions import IN_PLAY
from service.units.tables import UnitRow


class UnitNames:
    """Several units can have had one serial: a scrapped or dropped one, and the one that took its place."""

    def __init__(self, session: Session, line_id: int, names: Collection[str]) -> None:
        # The line is compared here: in the query it could tempt the database to walk all of the line's units.
        rows = session.execute(select(UnitRow.id, UnitRow.line_id).where(among(session, UnitRow.id, names)))
        self.issued = {unit for unit, its_line in rows if its_line == line_id}
        self._by_serial: dict[str | None, list[tuple[str, dt.datetime | None]]] = defaultdict(list)
        if serials := set(names) - self.issued:
            # Where the time of a scrap cannot be right, the unit's launch stands in for it.
            ended = func.coalesce(UnitRow.finished_at, UnitRow.launched_at)
            query = select(UnitRow.serial, UnitRow.id, UnitRow.state, ended)
            query = query.where(UnitRow.line_id == line_id, among(session, UnitRow.serial, serials))
            for serial, unit, state, finished_at in session.execute(query.order_by(IN_PLAY.desc(), UnitRow.id)):
                self._by_serial[serial].append((unit, finished_at if state == "scrapped" else None))
                self.issued.add(unit)

    def unit_of(self, name: str, at: dt.datetime, as_before: Collection[object]) -> str:
        """An event from before a unit was scrapped is about that unit, and not about its replacement.

        `as_before` has the unit of a stored event with the same id, so that a retry means what it meant then.
        """
        units = self._by_serial.get(name)
        if not units:
            return name
        if repeated := [unit for unit, _ in units if unit in as_before]:
            return repeated[0]
        return next((unit for unit, scrapped_at in units if not scrapped_at or at <= scrapped_at), units[-1][0])
