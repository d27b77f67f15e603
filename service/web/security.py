"""Who is behind a browser's request, and that the request comes from one of our own pages."""

import hashlib
import hmac
import secrets

from fastapi import Request, Response

from service.common.errors import Forbidden

# The cookie holds the key itself, so that revoking a key signs its holder out of every server at once.
KEY_COOKIE = "taktline_key"
NONCE_COOKIE = "taktline_nonce"
TOKEN_FIELD = "csrf_token"

# Charts are sized and coloured by style attributes, and plotly draws its heat map as a data image.
POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def set_cookie(request: Request, response: Response, name: str, value: str) -> None:
    response.set_cookie(name, value, httponly=True, samesite="lax", secure=request.url.scheme == "https")


def form_token(request: Request) -> str:
    """Tied to the key as well, so that planting a nonce in someone's browser is not enough to forge a form."""
    if not hasattr(request.state, "nonce"):
        request.state.nonce = request.cookies.get(NONCE_COOKIE) or secrets.token_urlsafe(24)
    key = request.cookies.get(KEY_COOKIE, "")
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
