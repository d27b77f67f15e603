"""What a scan of one sheet finds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import IO, TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from zipfile import ZipFile

    from lxml.etree import _Element

UNCOMPUTED = "#FORMULA-WITHOUT-VALUE"

Position: TypeAlias = tuple[int, int]  # row and column, from 0


@dataclass
class Scan:
    """`head` is set for an xlsx sheet with too many rows: the XML of its first rows, to put in place of `path`."""

    errors: dict[Position, str] = field(default_factory=dict)
    merges: list[tuple[Position, Position]] = field(default_factory=list)  # the first and the last cell
    path: str = ""
    head: bytes | None = None


class Watched:
    """A stream that notes whether any of some byte strings has been read since it was last asked.

    Searching a row's XML is slow, and can be skipped where its bytes have no sign of what is looked for.
    """

    def __init__(self, stream: IO[bytes], signs: Sequence[bytes]) -> None:
        self.stream, self.signs = stream, signs
        self.tail, self.in_last_read, self.unreported = b"", False, False

    def read(self, size: int) -> bytes:
        chunk = self.stream.read(size)
        joined = self.tail + chunk  # a sign may lie across two reads
        self.tail, self.in_last_read = joined[-16:], any(sign in joined for sign in self.signs)
        self.unreported |= self.in_last_read
        return chunk

    def had_sign(self) -> bool:
        """Ask once after each element. What was read last may hold the next elements too."""
        had, self.unreported = self.unreported, self.in_last_read
        return had


def elements(stream: IO[bytes] | Watched, *tags: str) -> Iterator["_Element"]:
    """Each element with one of these tags, once it is complete. It is emptied afterwards, to keep memory small."""
    from lxml import etree

    # It is as lenient as calamine, which reads XML with stray control characters.
    for _, element in etree.iterparse(stream, tag=tags, resolve_entities=False, collect_ids=False, recover=True):
        yield element
        element.clear()
        while element.getprevious() is not None:
            del element.getparent()[0]


def part_named(archive: "ZipFile", path: str) -> str | None:
    """The archive's own spelling of the path, which may differ in case and in the kind of slash."""
    return next((name for name in archive.namelist() if name.replace("\\", "/").lower() == path.lower()), None)


def sheet_parts(archive: "ZipFile", workbook: str) -> dict[str, str]:
    """The paths that an xlsx or xlsb workbook refers to, by the id of the reference."""
    paths = {}
    with archive.open(part_named(archive, f"xl/_rels/{workbook}.rels") or "") as stream:
        for link in elements(stream, "{*}Relationship"):
            if path := part_named(archive, "xl/" + link.get("Target", "").removeprefix("/").removeprefix("xl/")):
                paths[link.get("Id", "")] = path
    return paths
