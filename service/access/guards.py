"""Who may call. Route parameters name the roles and hand over the caller: `actor: Planner`.

Without keys the service trusts this machine's user, but not the web pages that their browser has open.
"""

import ipaddress
import re
from typing import Annotated, Any

from fastapi import Depends, Request, Security
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer, SecurityScopes

from service.access.actions import holder_of, keys_exist
from service.access.actor import Actor, Role, local_actor
from service.common.db.database import Database
from service.common.errors import Forbidden, Unauthorized

HOST = re.compile(r"(?:\[(?P<bracketed>[^]]+)\]|(?P<plain>[^:]+))(?::\d+)?")
PROXY_HEADER = re.compile(r"forwarded|via|x-forwarded-.*|x-real-ip|x-original-.*|.*-(client|connecting)-ip")
REMEDY = "make a key with `taktline keys create` to allow more"
bearer = HTTPBearer(auto_error=False, scheme_name="key", description="A key made with `taktline keys create`.")
Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(bearer)]


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def refuse_strangers(request: Request) -> None:
    if request.client and not is_loopback(request.client.host):
        raise Forbidden(f"without keys, only this machine is served: {REMEDY}")
    # A proxy on this machine makes everyone look local. nginx adds no header by itself, but speaks HTTP/1.0.
    if request.scope.get("http_version") == "1.0" or any(map(PROXY_HEADER.fullmatch, request.headers)):
        raise Forbidden(f"without keys, a request that has come through a proxy is refused: {REMEDY}")
    # A page can point a name of its own at 127.0.0.1, but that name then shows in Host.
    host = request.headers.get("host", "")
    match = HOST.fullmatch(host)
    if not match or not is_loopback(match["bracketed"] or match["plain"]):
        raise Forbidden(f"without keys, the Host must be localhost or a loopback address: {REMEDY}")
    own = f"{request.scope['scheme']}://{host}".lower()
    if request.headers.get("origin", own).lower() != own:
        raise Forbidden(f"without keys, a request from another Origin is refused: {REMEDY}")


def identify(request: Request, secret: str | None) -> Actor:
    """The key's holder or, while there are no keys, this machine's user."""
    database: Database = request.app.state.database
    actor = database.glance(lambda session: holder_of(session, secret)) if secret else None
    if actor is None and secret:
        raise Unauthorized("the key is unknown or revoked")
    if actor is None and database.glance(keys_exist):
        raise Unauthorized("a key is needed: send `Authorization: Bearer KEY`")
    if actor is None:
        refuse_strangers(request)
    request.state.actor = actor = actor or local_actor()
    return actor


def require(actor: Actor, *roles: Role) -> Actor:
    if not actor.has(*roles):
        raise Forbidden(f"this needs the role {' or '.join(roles)}, and the key {actor.name} has {actor.role}")
    return actor


async def _authorize(request: Request, needed: SecurityScopes, _documented: Credentials) -> Actor:
    return require(request.state.actor, *map(Role, needed.scopes))


def _any_of(*roles: Role) -> Any:
    return Security(_authorize, scopes=[role.value for role in roles])


Viewer = Annotated[Actor, _any_of(Role.VIEWER)]
Planner = Annotated[Actor, _any_of(Role.PLANNER)]
AtTheLine = Annotated[Actor, _any_of(Role.TERMINAL, Role.PLANNER, Role.MES)]
MesOrTerminal = Annotated[Actor, _any_of(Role.MES, Role.TERMINAL)]
PlannerOrMes = Annotated[Actor, _any_of(Role.PLANNER, Role.MES)]
Admin = Annotated[Actor, _any_of(Role.ADMIN)]
