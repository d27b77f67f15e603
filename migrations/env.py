"""Run by Alembic: on the connection that the program hands over, or from `alembic` on the settings' database."""

from alembic import context
from sqlalchemy import Connection

from service.common.db.database import Database
from service.common.db.migrate import migrating
from service.common.db.tables import Base, all_tables
from service.common.settings import load_settings


def migrate(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=Base.metadata, render_as_batch=True)
    with context.begin_transaction():
        context.run_migrations()


if "connection" in context.config.attributes:
    migrate(context.config.attributes["connection"])
else:
    all_tables()
    with Database(load_settings().database_url) as database, migrating(database) as session:
        migrate(session.connection())
