"""Starting a job from a page, and sending the browser to watch it."""

from collections.abc import Callable
from typing import Annotated

from fastapi import Depends, Response
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.http.routing import AppDatabase, AppSettings
from service.jobs.kinds import JobRequest
from service.jobs.starting import check_job, queue_job
from service.web.rendering import see_other, url


class JobStarter:
    def __init__(self, database: AppDatabase, settings: AppSettings) -> None:
        self.database = database
        self.queue_limit = settings.queue_limit

    def start(self, actor: Actor, line: str, make_request: Callable[[Session], JobRequest]) -> Response:
        """The request is made and checked before the write begins, so that the line's events do not wait for it."""
        with self.database.read() as session:
            request = make_request(session)
            check_job(session, line, request)
        with self.database.write() as session:
            return self.queue(session, actor, line, request)

    def queue(self, session: Session, actor: Actor, line: str, request: JobRequest) -> Response:
        """With no check, for a request that rests on what this transaction has written."""
        return see_other(url("jobs", queue_job(session, actor, line, request, self.queue_limit).id))


Jobs = Annotated[JobStarter, Depends()]
