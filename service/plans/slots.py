"""The positions of a released plan, each tied to a unit. They are written at the release and never change."""

import datetime as dt

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from service.common.db.tables import Base, BigId
from service.plans.tables import PlanRow
from service.units.tables import UnitRow


class SlotRow(Base):
    __tablename__ = "slots"
    __table_args__ = (UniqueConstraint("unit_id", "plan_id"),)

    plan_id: Mapped[int] = mapped_column(BigId, ForeignKey(PlanRow.id), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    unit_id: Mapped[str] = mapped_column(ForeignKey(UnitRow.id))
    planned_start: Mapped[dt.datetime]
    planned_end: Mapped[dt.datetime]
