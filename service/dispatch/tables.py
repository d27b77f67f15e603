"""What the MES has reported. Rows are only ever added."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index, UniqueConstraint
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
