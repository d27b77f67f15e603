"""Every error as an RFC 9457 problem document that names the field and the cause."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import Field
from starlette.exceptions import HTTPException

from service.common.db.database import is_outage
from service.common.errors import Refusal, Unavailable
from service.common.logs import request_id
from service.common.schemas import Reply, faults_of
from solvers.errors import Fault, InputError

MEDIA_TYPE = "application/problem+json"
MOST_ERRORS = 1000
HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "5"}, 503: {"Retry-After": "2"}}

log = logging.getLogger(__name__)


class FieldError(Reply):
    message: str
    field: str | None = Field(description="The dotted path in the request, such as `tasks.3.times.M1`.")
    place: str | None = Field(description="Where a person finds it, such as a file's row.")


class ProblemDocument(Reply):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[FieldError] = Field(default_factory=list)


def problem(status: int, detail: str, faults: Sequence[Fault] = ()) -> ProblemDocument:
    errors = [FieldError.model_validate(fault) for fault in faults[:MOST_ERRORS]]
    return ProblemDocument(title=HTTPStatus(status).phrase, status=status, detail=detail, errors=errors)


def problem_of(error: Exception) -> ProblemDocument:
    """What to tell the caller. The cause of a failure of ours goes to the log alone."""
    if isinstance(error, RequestValidationError):
        error = _as_input_error(error)
    if isinstance(error, HTTPException) and isinstance(error.__cause__, ValueError | RecursionError):
        error = InputError("the body is not valid JSON in UTF-8, or is nested too deeply")
    if isinstance(error, InputError):
        return problem(422, str(error), error.faults)
    if isinstance(error, Unavailable) or is_outage(error):
        # The cause names hosts and files, which are for the operator alone.
        log.warning("%s", str(error).partition("\n")[0])
        return problem(503, "the database is not available: try again shortly")
    if isinstance(error, Refusal):
        return problem(error.status, str(error))
    if isinstance(error, HTTPException):
        return problem(error.status_code, error.detail)
    log.error("unexpected error", exc_info=error)
    return problem(500, f"something went wrong in the service; its log has the cause under {request_id.get()}")


def respond(document: ProblemDocument, headers: Mapping[str, str] | None = None) -> JSONResponse:
    headers = {**HEADERS.get(document.status, {}), **(headers or {})}
    return JSONResponse(document.model_dump(), document.status, headers, MEDIA_TYPE)


def answer_errors_with_problems(app: FastAPI) -> None:
    async def answer(_request: Request, error: Exception) -> JSONResponse:
        return respond(problem_of(error), getattr(error, "headers", None))

    for kind in (InputError, Refusal, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, answer)


def _as_input_error(error: RequestValidationError) -> InputError:
    first = error.errors()[0]
    if first["type"] == "json_invalid":
        return InputError(f"the body is not valid JSON: {first['ctx']['error']} at character {first['loc'][-1]}")
    if isinstance(error.body, bytes) and tuple(first["loc"]) == ("body",):
        return InputError("the body must be JSON, sent with `Content-Type: application/json`", "Content-Type")
    # A path starts with where the field was looked for: the body, the query or a header.
    return InputError(faults_of({**each, "loc": each["loc"][1:] or each["loc"]} for each in error.errors()))
