"""The DBOS queue, on the application's own database. A workflow has its job's id, and no other argument."""

import functools
import logging

from dbos import DBOS, DBOSClient, DBOSConfig, EnqueueOptions
from dbos import error as dbos_errors
from sqlalchemy import Engine
from sqlalchemy.orm import Session

from service.common.db.database import Database
from service.common.db.engines import LONGEST_IDLE, postgresql_options
from service.jobs.tables import JobRow

# These names are stored with every queued job: changing one would strand the jobs queued before an upgrade.
APPLICATION = "taktline"
APPLICATION_VERSION = "1"
WORKFLOW = "job"
SHORT, LONG = "short", "long"

LONGEST_SHORT_JOB = 10.0  # seconds of time limit
POLL_SECONDS = {SHORT: 0.15, LONG: 0.5}  # each poll takes the interpreter from requests for a few milliseconds


def queue_for(time_limit: float) -> str:
    """A worker runs one job of each queue at a time, so that an hour's search never holds up a replan."""
    return SHORT if time_limit <= LONGEST_SHORT_JOB else LONG


def install_queues(database: Database) -> None:
    """Create or upgrade the tables of DBOS, which migrates them itself, under a lock."""
    logging.getLogger("dbos").setLevel(logging.WARNING)
    try:
        DBOS.migrate(_url_of(database))
    except dbos_errors.DBOSInitializationError:  # behind a pooler, another process's lock can outlive its migration
        DBOS.migrate(_url_of(database))
    client = DBOSClient(system_database_url=_url_of(database), application_name=APPLICATION)
    try:
        for name, seconds in POLL_SECONDS.items():
            client.register_queue(name, worker_concurrency=1, polling_interval_sec=seconds)
    finally:
        client.destroy()


def enqueue(session: Session, job: JobRow) -> None:
    """In the caller's transaction: there is never a job without a workflow, nor a workflow without a job."""
    options: EnqueueOptions = {
        "queue_name": job.queue,
        "workflow_name": WORKFLOW,
        "workflow_id": job.id,
        "app_version": APPLICATION_VERSION,
    }
    _client_on(session.connection().engine).enqueue_in_transaction(session, options, job.id)


def executor_config(database: Database, worker: str) -> DBOSConfig:
    connection = {} if database.file else postgresql_options(database.url) | {"prepare_threshold": None}
    return {
        "name": APPLICATION,
        "application_version": APPLICATION_VERSION,
        "executor_id": worker,
        "system_database_url": _url_of(database),
        "sys_db_pool_size": 5,
        "db_engine_kwargs": {"pool_pre_ping": True, "hide_parameters": True, "connect_args": connection},
        "sys_db_idle_transaction_timeout_sec": LONGEST_IDLE,
        "run_migrations": False,
        "use_listen_notify": False,
        "enable_otlp": False,
        "log_level": "WARNING",
    }


@functools.lru_cache(maxsize=1)
def _client_on(engine: Engine) -> DBOSClient:
    return DBOSClient(
        system_database_engine=engine, application_name=APPLICATION, lazy=True, retry_connection_errors=False
    )


def _url_of(database: Database) -> str:
    return (database.url.set(query={}) if database.file else database.url).render_as_string(hide_password=False)
