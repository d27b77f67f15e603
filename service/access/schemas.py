from datetime import datetime

from pydantic import Field

from service.access.actor import Role
from service.common.schemas import Reply, Schema


class KeyIn(Schema):
    name: str = Field(pattern=r"^\w[\w.@ -]*$", max_length=64)
    role: Role


class KeyOut(Reply):
    name: str
    role: Role
    created_at: datetime
    created_by: str
    revoked_at: datetime | None
    revoked_by: str | None


class Caller(Reply):
    name: str
    role: Role
