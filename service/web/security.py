"""Who is behind a browser's request, and that the request comes from one of our own pages."""

import hashlib
import hmac
import secrets

from fastapi import Request, Response

from service.common.errors import Forbidden
from service.web.sub_path import root

SIGN_IN_COOKIE = "taktline_sign_in"
NONCE_COOKIE = "taktline_nonce"
TOKEN_FIELD = "csrf_token"

# Charts are sized and coloured by style attributes, and plotly draws its heat map as a data image.
POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def set_cookie(request: Request, response: Response, name: str, value: str, seconds: int | None = None) -> None:
    response.set_cookie(
        name, value, seconds, path=root.get() or "/", httponly=True, samesite="lax", secure=_came_over_tls(request)
    )


def delete_cookie(response: Response, name: str) -> None:
    response.delete_cookie(name, path=root.get() or "/")


def _came_over_tls(request: Request) -> bool:
    """Any sign counts, from whichever proxy or from the browser: a false one only costs its sender their cookie."""
    headers = request.headers
    return (
        request.url.scheme == "https"
        or headers.get("origin", "").startswith("https://")
        or headers.get("x-forwarded-proto", "").lower().startswith("https")
        or "proto=https" in headers.get("forwarded", "").lower().replace('"', "")
    )


def form_token(request: Request) -> str:
    """Tied to the sign-in as well, so that planting a nonce in someone's browser is not enough to forge a form."""
    if not hasattr(request.state, "nonce"):
        request.state.nonce = request.cookies.get(NONCE_COOKIE) or secrets.token_urlsafe(24)
    key = request.cookies.get(SIGN_IN_COOKIE, "")
    return hmac.new(key.encode(), request.state.nonce.encode(), hashlib.sha256).hexdigest()


def refuse_forgery(request: Request, token: object) -> None:
    if not hmac.compare_digest(str(token).encode(), form_token(request).encode()):
        raise Forbidden("this form is out of date, or is from another site: reload the page and try again")


def protect(request: Request, response: Response) -> Response:
    response.headers.update({"Content-Security-Policy": POLICY, "Referrer-Policy": "same-origin"})
    response.headers.setdefault("Cache-Control", "no-store")
    if hasattr(request.state, "nonce") and not request.cookies.get(NONCE_COOKIE):
        set_cookie(request, response, NONCE_COOKIE, request.state.nonce)
    return response
