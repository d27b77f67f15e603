"""Signing in with a key, and out."""

import re

from fastapi import Request, Response

from service.access import sign_ins
from service.access.actions import keys_exist
from service.common.http.routing import Reading, Writing
from service.web.forms import Posted
from service.web.rendering import render, see_other, url
from service.web.routing import SIGN_IN, OpenRoute, page_router
from service.web.security import SIGN_IN_COOKIE, delete_cookie, set_cookie

router = page_router(OpenRoute)


@router.get(f"/{SIGN_IN}")
def sign_in_page(request: Request, session: Reading, next: str = "") -> Response:
    return render(request, "sign_in.html", next=next) if keys_exist(session) else see_other(_on_this_site(next))


@router.post(f"/{SIGN_IN}")
def sign_in(request: Request, form: Posted, session: Writing) -> Response:
    token, lifetime = sign_ins.sign_in(session, form.text("key"))
    sign_ins.sign_out(session, request.cookies.get(SIGN_IN_COOKIE, ""))
    response = see_other(_on_this_site(form.text("next")))
    set_cookie(request, response, SIGN_IN_COOKIE, token, int(lifetime.total_seconds()))
    return response


@router.post("/sign-out")
def sign_out(request: Request, session: Writing) -> Response:
    sign_ins.sign_out(session, request.cookies.get(SIGN_IN_COOKIE, ""))
    response = see_other(url(SIGN_IN))
    delete_cookie(response, SIGN_IN_COOKIE)
    return response


def _on_this_site(address: str) -> str:
    """Browsers take //host and /\\host for another site."""
    return address if re.fullmatch(r"/(?![/\\])[!-~]*", address) and address.startswith(url()) else url()
