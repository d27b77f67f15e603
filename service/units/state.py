"""A unit's state, which follows from the set of its events and never from the order in which they arrived."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

UnitState = Literal["planned", "started", "completed", "scrapped", "held"]
EventType = Literal["started", "completed", "scrapped", "held", "resumed"]

NEAR_THE_PLAN = timedelta(hours=20)  # under a day, so that a wrong date is noticed
NEAR_RECEIPT = timedelta(hours=1)
LONGEST_DELAY = timedelta(days=7)


class UnitFact(NamedTuple):
    """One event of a unit. The fields are in the order in which events are sorted."""

    at: datetime
    id: str
    type: EventType
    doubted: bool = False  # its time cannot be right


@dataclass
class UnitHistory:
    """The state that a unit's events lead to. If it was both completed and scrapped, the later event counts."""

    started: bool = False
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
        return "started" if self.started else "planned"

    def _oddity(self, event: UnitFact) -> str | None:
        if self.outcome == "scrapped" and event.type == "completed":
            return "completed after scrapped"
        if event.type == self.outcome or (event.type == "started" and self.started):
            return f"{event.type} twice"
        if self.outcome and event.type in ("started", "held") and event.at != self.finished_at:
            return f"{event.type} after {self.outcome}"
        if self.held and event.type in ("started", "completed"):
            return f"{event.type} while held"
        return None

    def add(self, event: UnitFact) -> None:
        doubt = f"{event.type} at {event.at:%Y-%m-%d %H:%M} UTC, a time that cannot be right" if event.doubted else None
        for oddity in (doubt, self._oddity(event)):
            if oddity and oddity not in self.oddities:
                self.oddities += (oddity,)
        self.held = event.type == "held" and not self.outcome
        at = None if event.doubted else event.at
        if event.type == "started":
            self.started, self.started_at = True, self.started_at or at
        elif event.type in ("completed", "scrapped") and event.type != self.outcome:
            self.outcome, self.finished_at = event.type, at


def can_be_right(at: datetime, received_at: datetime, planned_start: datetime, planned_end: datetime) -> bool:
    """Whether an event's time is near the unit's planned times, or is the present, or is a past time of a late unit."""
    if planned_start - NEAR_THE_PLAN <= at <= planned_end + NEAR_THE_PLAN or abs(at - received_at) <= NEAR_RECEIPT:
        return True
    return planned_end <= at <= min(received_at, planned_end + LONGEST_DELAY)


def follow(events: Iterable[UnitFact]) -> UnitHistory:
    """Work out one unit's state from all its events, which may be given in any order."""
    course = UnitHistory()
    for event in sorted(events):
        course.add(event)
    return course
