from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from service.common.db.tables import Base, now


class ApiKey(Base):
    """Never deleted, and its name never reused, so that a name in the history means one holder."""

    __tablename__ = "api_keys"

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(unique=True)
    role: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[datetime] = mapped_column(default=now)
    created_by: Mapped[str]
    revoked_at: Mapped[datetime | None]
    revoked_by: Mapped[str | None]
