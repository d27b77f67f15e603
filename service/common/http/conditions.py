"""`ETag`, `If-Match` and `If-None-Match: *` on things that are read, changed and put back (RFC 9110)."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Header, Response

from service.common.errors import PreconditionFailed

Matching = Header(description="The `ETag` that was read. If it has changed since, the answer is 412.")
Absent = Header(description="With `*`, the answer is 412 if it exists already.")


@dataclass(frozen=True)
class Conditions:
    if_match: str | None
    if_none_match: str | None

    def __bool__(self) -> bool:
        return self.if_match is not None or self.if_none_match is not None

    def check(self, what: str, tag: str | None) -> None:
        """`tag` is None if the thing does not exist. The caller holds its lock."""
        if self.if_match is not None and not _lists(self.if_match, tag):
            raise PreconditionFailed(
                f"{what} has changed since it was read: read it again" if tag else f"{what} does not exist"
            )
        if self.if_none_match is not None and _lists(self.if_none_match, tag):
            raise PreconditionFailed(f"{what} exists already")


def _lists(header: str, tag: str | None) -> bool:
    """A proxy that compresses a reply makes its tag weak, so a weak tag counts too."""
    listed = {entry.strip().removeprefix("W/").strip('"') for entry in header.split(",")}
    return tag is not None and not listed.isdisjoint({tag, "*"})


async def _conditions(
    if_match: Annotated[str | None, Matching] = None, if_none_match: Annotated[str | None, Absent] = None
) -> Conditions:
    return Conditions(if_match, if_none_match)


def send_tag(response: Response, tag: str) -> None:
    response.headers["ETag"] = f'"{tag}"'


Conditional = Annotated[Conditions, Depends(_conditions)]
