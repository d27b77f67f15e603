"""Route parameters that name who may call, and hand over the caller: `actor: Planner`."""

from typing import Annotated, Any

from fastapi import Depends, Request, Security
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer, SecurityScopes

from service.access.actions import holder_of, keys_exist
from service.access.actor import Actor, Role, local_actor
from service.access.loopback import refuse_strangers
from service.common.db.database import Database
from service.common.errors import Forbidden, Unauthorized

bearer = HTTPBearer(auto_error=False, scheme_name="key", description="A key made with `taktline keys create`.")
Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(bearer)]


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
Mes = Annotated[Actor, _any_of(Role.MES)]
PlannerOrMes = Annotated[Actor, _any_of(Role.PLANNER, Role.MES)]
Admin = Annotated[Actor, _any_of(Role.ADMIN)]
