"""What a database needs before it is served: its tables, the queue's, and the first key if one is given."""

from sqlalchemy import delete, inspect

from service.access.actions import create_first_key
from service.access.actor import Role, local_actor
from service.common.db.database import Database
from service.common.db.migrate import upgrade
from service.common.db.transfer import copy_database
from service.common.errors import Conflict
from service.common.settings import Settings
from service.events.actions import record
from service.jobs.heartbeats import live_workers
from service.jobs.queue import install_queues
from service.jobs.tables import WorkerRow
from service.units.actions import note_restore


def set_up(database: Database, settings: Settings) -> str | None:
    """Safe to repeat, and in many processes at once. Returns the revision that the database was at."""
    with database.read() as session:
        database.refuse_if_unwritable(session)
    found = upgrade(database)
    with database.reporting_outages():
        install_queues(database)
    if settings.admin_key:
        with database.write() as session:
            if create_first_key(session, local_actor(), settings.admin_key.get_secret_value()):
                record(session, local_actor(), "key.created", name="admin", role=Role.ADMIN)
    return found


def set_up_from(source: Database, target: Database, replace: bool, is_backup: bool = False) -> None:
    """Fill `target` from a backup or another database. Its open jobs are queued again by the next worker."""
    with target.read() as session:
        hosts = live_workers(session).values() if inspect(session.connection()).has_table("workers") else ()
    if hosts:
        raise Conflict(f"{target} is in use on {', '.join(sorted(set(hosts)))}: stop every server and worker first")
    copy_database(source, target, replace, note_restore if is_backup else None)
    with target.write() as session:
        session.execute(delete(WorkerRow))  # the source's
