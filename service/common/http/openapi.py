"""The OpenAPI document, with what all routes share added once: problem documents and `Idempotency-Key`."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from service.common.http.idempotency import HEADER, KEPT_FOR, LONGEST_KEY
from service.common.http.problems import MEDIA_TYPE, Problem
from service.common.http.routing import API

SCHEMAS = "#/components/schemas/"
PROBLEM = {MEDIA_TYPE: {"schema": {"$ref": f"{SCHEMAS}Problem"}}}
REFUSALS = {
    "401": "The key is missing, unknown or revoked.",
    "403": "The key's role may not do this.",
    "422": "Bad input: `errors` names each field and cause.",
    "4XX": "Refused: `detail` says why.",
    "503": "The database is down: try again after `Retry-After` seconds.",
}
IDEMPOTENCY_KEY = {
    "name": HEADER,
    "in": "header",
    "description": f"Sent again within {KEPT_FOR.days} days, the request gets its first reply and changes nothing.",
    "schema": {"type": "string", "minLength": 1, "maxLength": LONGEST_KEY},
}


def document_of(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(title=app.title, version=app.version, description=app.description, routes=app.routes)
    schemas = document["components"]["schemas"]
    problem = Problem.model_json_schema(ref_template=SCHEMAS + "{model}", mode="serialization")
    schemas.update(problem.pop("$defs"), Problem=problem)
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            if path.startswith(API):
                _add_conventions(method, operation)
    return document


def _add_conventions(method: str, operation: dict[str, Any]) -> None:
    responses = operation["responses"]
    responses.update({status: {"description": meaning} for status, meaning in REFUSALS.items()})
    for status, response in responses.items():
        if status[0] in "45":
            response["content"] = PROBLEM
    if method == "post":
        operation.setdefault("parameters", []).append(IDEMPOTENCY_KEY)
