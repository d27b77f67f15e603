"""A line as plain values, which outlive the transaction that read them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from service.common.tags import tag_of
from service.lines.calendar import Calendar
from service.solving.flow.options import FlowOptions
from service.solving.rules import RulesIn
from service.solving.sequence_options import SequenceOptions
from solvers.model.design import Shape
from solvers.model.options import Options
from solvers.model.rules import StationRef
from solvers.model.times import TimeUnit, in_unit


@dataclass(frozen=True)
class Line:
    """`revision` is the latest of its product. Rules, copies and windows name stations by code."""

    id: int
    code: str
    product: str
    revision_id: int
    revision: int
    time_unit: TimeUnit
    station_codes: tuple[str, ...] = ()  # none where balancing decides how many
    cycle_micros: int | None = None
    calendar: Calendar = field(default_factory=Calendar)
    rules: RulesIn = field(default_factory=RulesIn)
    sequencing: SequenceOptions = field(default_factory=SequenceOptions)
    archived: bool = False
    operators: int | None = None
    parallel: int | None = None  # the most copies of a station
    copies: Mapping[str, int] = field(default_factory=dict)  # of the stations where they are fixed
    flow: FlowOptions = field(default_factory=FlowOptions)
    shape: Shape | None = None
    crew: int | None = None  # the most operators around one unit
    name: str = ""  # for people; no plan depends on it, so it is not among the settings

    @property
    def title(self) -> str:
        return self.name or self.code

    @property
    def staffing(self) -> Options:
        """The settings that say what kind of line it is, and how many work on it."""
        stations, copies = len(self.station_codes) or None, dict[StationRef, int](self.copies.items())
        return Options(
            stations, operators=self.operators, parallel=self.parallel, copies=copies, shape=self.shape, crew=self.crew
        )

    @property
    def cycle_time(self) -> float | None:
        return None if self.cycle_micros is None else in_unit(self.cycle_micros, self.time_unit)

    def tag(self, *names: str) -> str:
        """Of these settings, or of all."""
        settings = self.settings() | ({"name": self.name} if self.name or names else {})
        return tag_of({name: settings[name] for name in names or settings})

    def settings(self) -> dict[str, Any]:
        """The line as JSON, in the form in which it is saved."""
        return {
            "product": self.product,
            "stations": [{"number": number, "code": code} for number, code in enumerate(self.station_codes, 1)],
            "cycle_time": self.cycle_time,
            "operators": self.operators,
            "parallel": self.parallel,
            "copies": dict(self.copies),
            "shape": self.shape,
            "crew": self.crew,
            **self.flow.flow_settings(),
            "calendar": self.calendar.model_dump(mode="json"),
            "rules": self.rules.model_dump(mode="json", exclude_defaults=True),
            "sequencing": self.sequencing.model_dump(mode="json"),
        }
