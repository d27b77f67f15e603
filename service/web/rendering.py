"""Templates to replies, and the addresses of pages."""

from typing import Any
from urllib.parse import quote, unquote, urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from service.access.actor import Role
from service.reports import palette
from service.reports.listings import names_of
from service.solving.labels import FIGURES, unit_of
from service.solving.verdict import gap_in_words
from service.web import wording
from service.web.security import SIGN_IN_COOKIE, TOKEN_FIELD, delete_cookie, form_token
from service.web.sub_path import root
from solvers.words import plain

NOTICE_COOKIE = "taktline_notice"
LONGEST_NOTICE = 300  # characters, which must fit a cookie when quoted


def url(*parts: object, **query: object) -> str:
    """Codes are users' text, so every part is quoted. Parameters that are None or blank are left out."""
    path = f"{root.get()}/" + "/".join(quote(str(part), safe="") for part in parts)
    given = {name: value for name, value in query.items() if value not in (None, "")}
    return f"{path}?{urlencode(given)}" if given else path


def plan_url(line: str, version: int, *more: object, **query: object) -> str:
    return url("lines", line, "plans", version, *more, **query)


_templates = Environment(
    loader=PackageLoader("service.web"),
    autoescape=True,
    lstrip_blocks=True,
    undefined=StrictUndefined,
)
_templates.globals |= {"url": url, "plan_url": plan_url, "palette": palette, "TOKEN_FIELD": TOKEN_FIELD}
_templates.globals |= {"FIGURES": FIGURES, "unit_of": unit_of, "gap_in_words": gap_in_words, "names_of": names_of}
_templates.filters |= {"plain": plain, **wording.FILTERS}


def render(request: Request, template: str, /, status: int = 200, **context: Any) -> Response:
    actor = getattr(request.state, "actor", None)
    notice = "" if template.startswith("_") else unquote(request.cookies.get(NOTICE_COOKIE, ""))
    page = _templates.get_template(template).render(
        actor=actor,
        signed_in=actor is not None and SIGN_IN_COOKIE in request.cookies,
        may_edit=actor is not None and actor.has(Role.PLANNER),
        may_plan=actor is not None and actor.has(Role.PLANNER, Role.MES),
        may_mark=actor is not None and actor.has(Role.TERMINAL, Role.PLANNER, Role.MES),
        token=form_token(request),
        notice=notice,
        **context,
    )
    response = HTMLResponse(page, status)
    if notice:
        delete_cookie(response, NOTICE_COOKIE)
    return response


def see_other(location: str, notice: str = "") -> Response:
    """The next page shows `notice` once."""
    response = RedirectResponse(location, 303)
    if notice:
        text = quote(notice[:LONGEST_NOTICE], safe="")
        response.set_cookie(NOTICE_COOKIE, text, max_age=60, path=root.get() or "/", httponly=True)
    return response
