"""Adds every page to the app."""

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException

from service.common.errors import NotFound
from service.common.http.problems import problem_of, respond
from service.common.http.routing import API
from service.web import assets
from service.web.pages import home, importing, product, sign_in
from service.web.pages.lines import floor, line, line_rules, line_settings, new_line, orders, review, shift
from service.web.pages.plans import history, job, outlook, plan, remedies, workbench
from service.web.routing import error_page
from service.web.security import protect
from service.web.sub_path import root

PAGES = (
    assets,
    sign_in,
    home,
    importing,
    product,
    line,
    orders,
    line_settings,
    line_rules,
    plan,
    outlook,
    workbench,
    job,
    history,
    floor,
    new_line,
    remedies,
    review,
    shift,
)


def add_pages(app: FastAPI) -> None:
    for page in PAGES:
        app.include_router(page.router)
    app.add_exception_handler(404, _not_found)


async def _not_found(request: Request, error: Exception) -> Response:
    """A browser that asks for an unknown address gets a page; any other client, a problem document."""
    if request.url.path.startswith(root.get() + API) or "text/html" not in request.headers.get("accept", ""):
        return respond(problem_of(error), error.headers if isinstance(error, HTTPException) else None)
    return protect(request, error_page(request, NotFound("there is no page at this address")))
