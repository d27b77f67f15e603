"""Who does something."""

import getpass
from dataclasses import dataclass
from enum import StrEnum


class Role(StrEnum):
    VIEWER = "viewer"
    TERMINAL = "terminal"
    PLANNER = "planner"
    MES = "mes"
    ADMIN = "admin"


@dataclass(frozen=True)
class Actor:
    """A key's holder, or without a key someone at this machine. `name` is what the history shows."""

    name: str
    role: Role = Role.ADMIN

    def has(self, *roles: Role) -> bool:
        """An admin has every role, and every role can view."""
        return self.role is Role.ADMIN or self.role in roles or Role.VIEWER in roles


def local_actor() -> Actor:
    """The user of a command: whoever can open the database can do everything."""
    try:
        return Actor(getpass.getuser())
    except (KeyError, OSError, ImportError):  # a container's user may have no name
        return Actor("local")
