"""Query parameters that a route does not know. Refusing them would break released clients, so the reply names them."""

from collections.abc import Collection
from urllib.parse import quote

from fastapi import Request, Response, params
from fastapi.dependencies.utils import get_flat_params
from fastapi.routing import APIRoute

HEADER = "Ignored-Parameters"
MOST_NAMED, LONGEST_NAME = 10, 40


def query_names(route: APIRoute) -> frozenset[str]:
    """Those that the route declares, and those that it documents because it reads them itself."""
    declared = (field.alias for field in get_flat_params(route.dependant) if isinstance(field.field_info, params.Query))
    return frozenset([*declared, *(each["name"] for each in (route.openapi_extra or {}).get("parameters", ()))])


def name_ignored(request: Request, response: Response, known: Collection[str]) -> None:
    if ignored := [name for name in request.query_params if name not in known]:
        response.headers[HEADER] = ", ".join(quote(name[:LONGEST_NAME], safe="") for name in ignored[:MOST_NAMED])
