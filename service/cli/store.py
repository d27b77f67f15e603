"""The database and its lists, for commands that do one thing with it."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated

import typer
from pydantic import BaseModel, TypeAdapter, ValidationError
from sqlalchemy.orm import Session

from service.access.actor import Actor, local_actor
from service.cli.output.text import print_json
from service.common.db.migrate import open_database
from service.common.schemas import FIRST_YEAR, LAST_YEAR, Day
from solvers.errors import InputError

DryRun = Annotated[bool, typer.Option("--dry-run", help="Only say what would change.")]


@contextmanager
def reading() -> Iterator[Session]:
    with open_database() as database, database.read() as session:
        yield session


@contextmanager
def writing() -> Iterator[tuple[Session, Actor]]:
    with open_database() as database, database.write() as session:
        yield session, local_actor()


def print_reply(reply: BaseModel) -> None:
    print_json(reply.model_dump(mode="json"))


def print_items(items: Sequence[BaseModel]) -> None:
    """A whole list, in the form of a page over HTTP."""
    print_json({"items": [item.model_dump(mode="json") for item in items], "next": None})


def day(text: str | None, flag_name: str) -> dt.date | None:
    try:
        return None if text is None else TypeAdapter(Day).validate_python(text)
    except ValidationError:
        wanted = f"a date such as 2027-03-01, in the years from {FIRST_YEAR} to {LAST_YEAR}"
        raise InputError(f"{flag_name} takes {wanted}, not '{text}'") from None
