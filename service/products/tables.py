"""Products and their revisions. A revision's rows go by the user's own names, so that plain SQL reads well."""

from datetime import datetime

from sqlalchemy import (
    BigInteger,
    Column,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Integer,
    Table,
    Text,
    UniqueConstraint,
)
from sqlalchemy.orm import Mapped, mapped_column, relationship

from service.common.db.tables import Base, now
from solvers.model.times import TimeUnit


class ProductRow(Base):
    __tablename__ = "products"

    id: Mapped[int] = mapped_column(primary_key=True)
    code: Mapped[str] = mapped_column(unique=True)
    revision: Mapped[int]  # the number of the latest
    archived_at: Mapped[datetime | None]


class RevisionRow(Base):
    """Never changed once it is written, and neither are the rows below that belong to it."""

    __tablename__ = "revisions"
    __table_args__ = (UniqueConstraint("product_id", "number"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    product_id: Mapped[int] = mapped_column(ForeignKey("products.id"))
    number: Mapped[int]
    time_unit: Mapped[TimeUnit] = mapped_column(Text)
    model_count: Mapped[int]
    task_count: Mapped[int]
    digest: Mapped[str]  # of the content
    created_at: Mapped[datetime] = mapped_column(default=now)
    created_by: Mapped[str]

    product: Mapped[ProductRow] = relationship()


def _of_task(column: str = "task") -> ForeignKeyConstraint:
    return ForeignKeyConstraint(["revision_id", column], ["tasks.revision_id", "tasks.task"])


models = Table(
    "models",
    Base.metadata,
    Column("revision_id", Integer, ForeignKey("revisions.id"), primary_key=True),
    Column("model", Text, primary_key=True),
    Column("position", Integer, nullable=False),
)

model_options = Table(
    "model_options",
    Base.metadata,
    Column("revision_id", Integer, primary_key=True),
    Column("model", Text, primary_key=True),
    Column("option", Text, primary_key=True),
    ForeignKeyConstraint(["revision_id", "model"], ["models.revision_id", "models.model"]),
)

tasks = Table(
    "tasks",
    Base.metadata,
    Column("revision_id", Integer, ForeignKey("revisions.id"), primary_key=True),
    Column("task", Text, primary_key=True),
    Column("position", Integer, nullable=False),
    Column("name", Text, nullable=False),
)

# A model that skips a task has no row. There is no foreign key, since checking one for each of half a million
# times would take PostgreSQL longer than all the rest of saving.
task_times = Table(
    "task_times",
    Base.metadata,
    Column("revision_id", Integer, primary_key=True),
    Column("task", Text, primary_key=True),
    Column("model", Text, primary_key=True),
    Column("micros", BigInteger, nullable=False),
    sqlite_with_rowid=False,
)

# `model` is empty where the precedence holds for every model.
precedences = Table(
    "precedences",
    Base.metadata,
    Column("revision_id", Integer, primary_key=True),
    Column("task", Text, primary_key=True),
    Column("predecessor", Text, primary_key=True),
    Column("model", Text, primary_key=True),
    _of_task(),
    _of_task("predecessor"),
    sqlite_with_rowid=False,
)

# One of `number` and `text` is set.
task_attributes = Table(
    "task_attributes",
    Base.metadata,
    Column("revision_id", Integer, primary_key=True),
    Column("task", Text, primary_key=True),
    Column("attribute", Text, primary_key=True),
    Column("number", Double),
    Column("text", Text),
    _of_task(),
)
