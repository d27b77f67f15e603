"""What the MES has reported. Rows are only ever added."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index, UniqueConstraint, and_
from sqlalchemy.orm import Mapped, mapped_column

from service.common.db.tables import Base, BigId
from service.units.tables import UnitRow


class UnitEventRow(Base):
    __tablename__ = "unit_events"
    __table_args__ = (UniqueConstraint("line_id", "event_id"), Index(None, "line_id", "id"))

    id: Mapped[int] = mapped_column(BigId, primary_key=True)
    line_id: Mapped[int] = mapped_column(ForeignKey("lines.id"))
    event_id: Mapped[str]  # the MES's own
    unit_id: Mapped[str] = mapped_column(ForeignKey(UnitRow.id), index=True)
    type: Mapped[str]
    at: Mapped[datetime]
    received_at: Mapped[datetime]
    received_from: Mapped[str]


class VoidRow(Base):
    """An event that takes another back. That one may not have arrived yet, so it is named and not referred to."""

    __tablename__ = "event_voids"
    __table_args__ = (Index(None, "line_id", "voided_id"),)

    line_id: Mapped[int] = mapped_column(ForeignKey("lines.id"), primary_key=True)
    event_id: Mapped[str] = mapped_column(primary_key=True)
    voided_id: Mapped[str]
    received_at: Mapped[datetime]
    received_from: Mapped[str]


VOIDS_IT = and_(VoidRow.line_id == UnitEventRow.line_id, VoidRow.voided_id == UnitEventRow.event_id)
