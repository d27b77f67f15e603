"""Signing in with a key, and out."""

import re

from fastapi import Request, Response

from service.access.actions import holder_of, keys_exist
from service.common.http.routing import Reading
from service.web.forms import Posted
from service.web.rendering import render, see_other, url
from service.web.routing import SIGN_IN, OpenRoute, page_router
from service.web.security import KEY_COOKIE, set_cookie
from solvers.errors import InputError

router = page_router(OpenRoute)


@router.get(f"/{SIGN_IN}")
def sign_in_page(request: Request, session: Reading, next: str = "/") -> Response:
    return render(request, "sign_in.html", next=next) if keys_exist(session) else see_other(_on_this_site(next))


@router.post(f"/{SIGN_IN}")
def sign_in(request: Request, form: Posted, session: Reading) -> Response:
    if holder_of(session, form.text("key")) is None:
        raise InputError("the key is unknown or revoked", "key")
    response = see_other(_on_this_site(form.text("next")))
    set_cookie(request, response, KEY_COOKIE, form.text("key"))
    return response


@router.post("/sign-out")
def sign_out() -> Response:
    response = see_other(url(SIGN_IN))
    response.delete_cookie(KEY_COOKIE)
    return response


def _on_this_site(address: str) -> str:
    """Browsers take //host and /\\host for another site."""
    return address if re.fullmatch(r"/(?![/\\])[!-~]*", address) else "/"
