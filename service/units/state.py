"""A unit's state, which follows from the set of its events and never from the order in which they arrived."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

UnitState = Literal["planned", "started", "completed", "scrapped", "held"]
EventType = Literal["started", "completed", "scrapped", "held", "resumed"]


class UnitFact(NamedTuple):
    """One event of a unit. The fields are in the order in which events are sorted."""

    at: datetime
    id: str
    type: EventType


@dataclass
class UnitHistory:
    """The state that a unit's events lead to. If it was both completed and scrapped, the later event counts."""

    started_at: datetime | None = None
    finished_at: datetime | None = None
    outcome: Literal["completed", "scrapped"] | None = None
    held: bool = False
    oddities: tuple[str, ...] = ()

    @property
    def state(self) -> UnitState:
        if self.outcome:
            return self.outcome
        if self.held:
            return "held"
        return "started" if self.started_at else "planned"

    def _oddity(self, event: UnitFact) -> str | None:
        if self.outcome == "scrapped" and event.type == "completed":
            return "completed after scrapped"
        if event.type == self.outcome or (event.type == "started" and self.started_at):
            return f"{event.type} twice"
        if self.outcome and event.type in ("started", "held") and event.at != self.finished_at:
            return f"{event.type} after {self.outcome}"
        if self.held and event.type in ("started", "completed"):
            return f"{event.type} while held"
        return None

    def add(self, event: UnitFact) -> None:
        oddity = self._oddity(event)
        if oddity and oddity not in self.oddities:
            self.oddities += (oddity,)
        self.held = event.type == "held" and not self.outcome
        if event.type == "started":
            self.started_at = self.started_at or event.at
        elif event.type in ("completed", "scrapped") and event.type != self.outcome:
            self.outcome, self.finished_at = event.type, event.at


def follow(events: Iterable[UnitFact]) -> UnitHistory:
    """Work out one unit's state from all its events, which may be given in any order."""
    course = UnitHistory()
    for event in sorted(events):
        course.add(event)
    return course
