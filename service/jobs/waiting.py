"""`Prefer: wait=N` (RFC 7240): the reply to a route that starts a job is held back for the job's answer."""

import json
import re
import time
from contextlib import suppress
from urllib.parse import quote

import anyio
from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse

from service.common.db.database import Database
from service.common.errors import Unavailable
from service.common.http.problems import ProblemDocument, respond
from service.common.http.routing import API, Handler, TransactionalRoute
from service.jobs.actions import find_job
from service.jobs.schemas import OPEN, Job
from service.jobs.tables import JobRow
from service.plans.actions import read_plan

WAIT = re.compile(r'(?:^|,)\s*wait\s*=\s*"?([0-9]{1,18})', re.IGNORECASE)
LONGEST_WAIT = 3600  # seconds
FIRST_POLL, SLOWEST_POLL = 0.03, 0.25  # seconds


class WaitingRoute(TransactionalRoute):
    """Waits after the commit, holding no thread and no connection. A repeated request waits for the same job."""

    def get_route_handler(self) -> Handler:
        start = super().get_route_handler()

        async def start_and_wait(request: Request) -> Response:
            accepted = await start(request)
            asked = WAIT.search(",".join(request.headers.getlist("prefer")))
            if not asked:
                return accepted
            job_id = json.loads(bytes(accepted.body))["id"]
            reply = await _wait(request, job_id, min(int(asked[1]), LONGEST_WAIT)) or accepted
            if replayed := accepted.headers.get("idempotent-replayed"):
                reply.headers["Idempotent-Replayed"] = replayed
            return reply

        return start_and_wait


def location_of(job_id: str) -> dict[str, str]:
    return {"Location": f"{API}/jobs/{job_id}"}


async def _wait(request: Request, job_id: str, seconds: float) -> Response | None:
    deadline, pause, reply = time.monotonic() + seconds, FIRST_POLL, None
    while (left := deadline - time.monotonic()) > 0 and not request.app.state.stopping:
        await anyio.sleep(min(pause, left))
        pause = min(pause * 1.2, SLOWEST_POLL)
        with suppress(Unavailable):  # the job is stored, so the caller must not be told to start it again
            reply = await run_in_threadpool(_reply_for, request.app.state.database, job_id)
        if (reply and reply.status_code != 202) or await request.is_disconnected():
            break
    return reply


def _reply_for(database: Database, job_id: str) -> Response:
    with database.read() as session:
        job = find_job(session, job_id)
        if job.problem:
            return respond(ProblemDocument.model_validate(job.problem), location_of(job.id))
        if job.state in OPEN or not job.versions or job.request.get("until"):
            return _job_reply(job)
        location = f"{API}/lines/{quote(job.line, safe='')}/plans/{job.versions[0]}"
        return JSONResponse(read_plan(session, job.line, job.versions[0]).document, 201, {"Location": location})


def _job_reply(job: JobRow) -> Response:
    status = 202 if job.state in OPEN else 201
    return JSONResponse(Job.model_validate(job).model_dump(mode="json"), status, location_of(job.id))
