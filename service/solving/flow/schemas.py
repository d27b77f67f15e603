"""The outlook for a shift as it is shown. Times are working time in the plan's unit, from the first launch."""

from pydantic import Field

from service.common.schemas import Reply
from service.solving.flow.options import OnOverload, Transport


class StationShares(Reply):
    """Each is from 0 to 1. The first three add up to 1, over the finish time and all copies of the station."""

    station: str
    working: float
    blocked: float = Field(description="Done with a unit, and waiting for the line or for room.")
    starved: float = Field(description="With no unit to work on.")
    holds_up: float = Field(description="How often the line waits for this station, for each unit.")


class Histogram(Reply):
    first: float = Field(description="Where the first bin begins.")
    width: float
    runs: list[int]


class SlowestPace(Reply):
    pace: float
    work_overload: float = Field(description="Work beyond the windows, or beyond the pace where the line has none.")


class BufferAdvice(Reply):
    places: int = Field(description="So many more than there are.")
    added: dict[str, int] = Field(description="By the station that they come after.")
    gain: float = Field(description="How much sooner the same launch order then finishes, on average.")


class Stopping(Reply):
    """A moving line with help, if it stopped on overload."""

    finish_time: float
    later_by: float
    units_over: int | None


class Outlook(Reply):
    """When the shift will finish, why time is lost, and what would help."""

    transport: Transport = "moving"
    on_overload: OnOverload | None = Field(default="help", description="Null unless the line is moving.")
    buffers: dict[str, int] = Field(default={}, description="By the station that they come after.")
    variation: str | None = None
    finish_time: float = Field(description="Until the last unit leaves, with fixed task times.")
    shift_end: float | None = Field(default=None, description="When the shift's working time is over.")
    finish_p50: float | None = Field(default=None, description="The likely finish. Null where no time varies.")
    finish_p95: float | None = Field(default=None, description="The late finish, which 19 runs in 20 keep.")
    chance: float | None = Field(default=None, description="From 0 to 1, that the last unit is launched in the shift.")
    chance_interval: list[float] | None = Field(default=None, description="Wilson's 95% interval for the chance.")
    runs: int | None = None
    seed: int | None = None
    histogram: Histogram | None = Field(default=None, description="Of the runs' finish times.")
    mean_overload: float | None = Field(default=None, description="On a moving line with help, where times vary.")
    stations: list[StationShares] = Field(default=[], description="Over all runs, where times vary.")
    slowest_pace: SlowestPace | None = Field(default=None, description="That fits with fixed times; null if none does.")
    buffer_advice: list[BufferAdvice] = Field(default=[], description="On a free line, for up to five places.")
    if_stopped: Stopping | None = None

    @property
    def is_helped(self) -> bool:
        return self.on_overload == "help"

    @property
    def is_plain(self) -> bool:
        """Whether the pace says it all: the line is helped, and no time varies."""
        return self.is_helped and not self.runs

    @property
    def charts(self) -> list[str]:
        """Those that have something to show."""
        return ["finish"] * (self.histogram is not None) + ["shares"] * (not self.is_helped)
