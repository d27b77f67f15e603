"""Without keys the service trusts this machine's user, but not the web pages that their browser has open."""

import ipaddress
import re

from fastapi import Request

from service.common.errors import Forbidden

HOST = re.compile(r"(?:\[(?P<bracketed>[^]]+)\]|(?P<plain>[^:]+))(?::\d+)?")
REMEDY = "make a key with `taktline keys create` to allow more"


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def refuse_strangers(request: Request) -> None:
    if request.client and not is_loopback(request.client.host):
        raise Forbidden(f"without keys, only this machine is served: {REMEDY}")
    # A page can point a name of its own at 127.0.0.1, but that name then shows in Host.
    host = request.headers.get("host", "")
    match = HOST.fullmatch(host)
    if not match or not is_loopback(match["bracketed"] or match["plain"]):
        raise Forbidden(f"without keys, the Host must be localhost or a loopback address: {REMEDY}")
    own = f"{request.scope['scheme']}://{host}".lower()
    if request.headers.get("origin", own).lower() != own:
        raise Forbidden(f"without keys, a request from another Origin is refused: {REMEDY}")
