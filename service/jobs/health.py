"""What a load balancer and Prometheus ask. The figures about jobs are the database's, so the same on every server."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from fastapi import Response
from prometheus_client import CONTENT_TYPE_LATEST, REGISTRY, generate_latest
from prometheus_client.core import GaugeMetricFamily
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.common.db.database import Database
from service.common.db.migrate import revision_of
from service.common.db.tables import now
from service.common.errors import Conflict, Unavailable
from service.common.http.problems import MEDIA_TYPE
from service.common.http.routing import AppDatabase, subject_router
from service.common.schemas import Reply
from service.jobs.heartbeats import live_workers
from service.jobs.schemas import JobState
from service.jobs.tables import JobRow

router = subject_router("operation")


class Health(Reply):
    status: Literal["ok"] = "ok"


@router.get("/healthz")
async def check_health() -> Health:
    """The process is alive. Does not touch the database."""
    return Health()


@router.get("/readyz", responses={503: {"description": "Not ready.", "content": {MEDIA_TYPE: {}}}})
def check_readiness(database: AppDatabase) -> Health:
    """The database answers and takes writes, and no later program has migrated it."""
    with database.read() as session:
        try:
            revision_of(session.connection())
        except Conflict as newer:
            raise Unavailable(str(newer)) from newer
        database.refuse_if_unwritable(session)
    return Health()


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def read_metrics(database: AppDatabase) -> Response:
    """Metrics in Prometheus's text format. Answers while the database is down."""
    return Response(
        generate_latest(REGISTRY) + generate_latest(StoredMetrics(database)), 200, None, CONTENT_TYPE_LATEST
    )


@dataclass(frozen=True)
class StoredMetrics:
    database: Database

    def collect(self) -> list[GaugeMetricFamily]:
        try:
            with self.database.read() as session:
                gauges = list(_job_gauges(session))
        except Unavailable:
            gauges = []
        return [GaugeMetricFamily("taktline_database_up", "1 if the database answers.", int(bool(gauges))), *gauges]


def _job_gauges(session: Session) -> Iterator[GaugeMetricFamily]:
    counts = dict(session.execute(select(JobRow.state, func.count()).group_by(JobRow.state)).all())
    jobs = GaugeMetricFamily("taktline_jobs", "Jobs in each state.", labels=["state"])
    for state in JobState:
        jobs.add_metric([state], counts.get(state, 0))
    yield jobs
    oldest = session.scalar(select(func.min(JobRow.created_at)).where(JobRow.state == JobState.QUEUED))
    waited = (now() - oldest).total_seconds() if oldest else 0
    yield GaugeMetricFamily("taktline_queue_wait_seconds", "How long the oldest queued job has waited.", waited)
    yield GaugeMetricFamily("taktline_workers", "Workers that are alive.", len(live_workers(session)))
