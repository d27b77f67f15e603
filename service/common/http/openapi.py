"""The OpenAPI document, with what all routes share added once: problem documents and `Idempotency-Key`."""

import json
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from service.common.http.idempotency import HEADER, KEPT_FOR, LONGEST_KEY
from service.common.http.problems import MEDIA_TYPE, ProblemDocument
from service.common.http.routing import API

SCHEMAS = "#/components/schemas/"
PROBLEM = {MEDIA_TYPE: {"schema": {"$ref": f"{SCHEMAS}Problem"}}}
# Generated clients name their classes after the schemas, so these keep the names that they were released with.
RELEASED_NAMES = {
    "LineStation": "Station",
    "Move": "Move-Output",
    "MoveIn": "Move-Input",
    "ProblemDocument": "Problem",
    "RebalanceGain": "Keeping",
}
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
    problem = ProblemDocument.model_json_schema(ref_template=SCHEMAS + "{model}", mode="serialization")
    schemas.update(problem.pop("$defs"), ProblemDocument=problem)
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    document = _with_released_names(document)
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            if path.startswith(API):
                _add_conventions(method, operation)
    return document


def _with_released_names(document: dict[str, Any]) -> dict[str, Any]:
    schemas = document["components"]["schemas"]
    for name, released in RELEASED_NAMES.items():
        schemas[released] = schemas.pop(name) | {"title": released.partition("-")[0]}
    text = json.dumps(document)
    for name, released in RELEASED_NAMES.items():
        text = text.replace(f'"{SCHEMAS}{name}"', f'"{SCHEMAS}{released}"')
    return dict(json.loads(text))


def _add_conventions(method: str, operation: dict[str, Any]) -> None:
    responses = operation["responses"]
    responses.update({status: {"description": meaning} for status, meaning in REFUSALS.items()})
    for status, response in responses.items():
        if status[0] in "45":
            response["content"] = PROBLEM
    if method == "post":
        operation.setdefault("parameters", []).append(IDEMPOTENCY_KEY)
