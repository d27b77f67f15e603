"""How a line moves its units and how much its times vary, as users write it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidatorFunctionWrapHandler, field_validator

from sequencing.problem import SequenceMethod
from service.solving.quantities import parse_amount
from solvers.errors import Fault, InputError
from solvers.model.limits import MOST_STATIONS
from solvers.model.names import StationNames
from solvers.words import plain

EVERY_STATION = "*"
MOST_BUFFER_PLACES = 1_000
MOST_VARIATION = 300  # percent
MOST_RUNS = 100_000
IN_WORDS = {"moving": "a moving line", "indexed": "an indexed line", "free": "a free line"}

Transport = Literal["moving", "indexed", "free"]
OnOverload = Literal["help", "stop"]
Places = Annotated[int, Field(ge=0, le=MOST_BUFFER_PLACES)]


class FlowOptions(BaseModel):
    """How units move, and how much task times vary. Null is the default."""

    model_config = ConfigDict(extra="forbid")

    transport: Transport | None = Field(default=None, description="How units move; by default `moving`.")
    on_overload: OnOverload | None = Field(
        default=None, description="On a moving line: someone else finishes the work (default), or the line waits."
    )
    buffers: Places | dict[str, Places] | None = Field(
        default=None,
        description="On a free line, the places after each station, or by station, where `*` is every other.",
        examples=[{"S3": 2}],
    )
    variation: float | str | None = Field(
        default=None,
        description="The standard deviation of a task with no attribute `sd`, as a percentage of its time.",
        examples=["10%"],
    )
    runs: int | None = Field(
        default=None, ge=1, le=MOST_RUNS, description="Of the shift, where times vary. By default up to 1,000."
    )

    @field_validator("buffers", mode="wrap")
    @classmethod
    def _count_or_by_station(cls, value: Any, _: ValidatorFunctionWrapHandler) -> int | dict[str, int] | None:
        if not isinstance(value, Mapping):
            return None if value is None else _places(value, "a station")
        if len(value) > MOST_STATIONS + 1:
            raise ValueError(f"buffers name more than the limit of {MOST_STATIONS:,} stations")
        by_station = {str(station): _places(places, str(station)) for station, places in value.items()}
        return by_station[EVERY_STATION] if list(by_station) == [EVERY_STATION] else by_station

    @field_validator("variation", mode="wrap")
    @classmethod
    def _as_percentage(cls, value: Any, _: ValidatorFunctionWrapHandler) -> str | None:
        """A bare number below 1 is a share."""
        if value is None:
            return None
        if str(value).strip().startswith("-"):
            raise ValueError(f"a variation cannot be negative, as {value} is")
        number, is_percentage = parse_amount(value)
        if (percent := number if is_percentage or number >= 1 else 100 * number) > MOST_VARIATION:
            raise ValueError(f"a variation of {value} is past the limit of {MOST_VARIATION}%")
        return f"{plain(float(percent))}%"

    @property
    def moves(self) -> Transport:
        return self.transport or "moving"

    @property
    def is_helped(self) -> bool:
        """Whether the line keeps its pace whatever its work."""
        return self.moves == "moving" and self.on_overload != "stop"

    @property
    def usual_method(self) -> SequenceMethod:
        return "bottleneck" if self.is_helped else "finish"

    @property
    def spread(self) -> Fraction:
        return parse_amount(self.variation or 0).number / 100

    @property
    def places(self) -> dict[str, int]:
        return dict(self.buffers) if isinstance(self.buffers, dict) else {EVERY_STATION: self.buffers or 0}

    def overlaid(self, given: Mapping[str, Any]) -> "FlowOptions":
        """These settings with others on top. Buffers and a policy lapse with the transport that they belong to."""
        own = self.model_copy(update={"transport": given.get("transport", self.transport)}).applicable().flow_settings()
        return FlowOptions.model_validate({name: given.get(name, value) for name, value in own.items()})

    def applicable(self) -> Self:
        """Without buffers or a policy that this transport does not have."""
        lapsed = [name for name, owner in (("buffers", "free"), ("on_overload", "moving")) if owner != self.moves]
        return self.model_copy(update=dict.fromkeys(lapsed))

    def flow_settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in FlowOptions.model_fields}

    def checked(self, codes: Sequence[str], count: int | None) -> Self:
        """`count` is None where the number of stations is not known yet."""
        if faults := list(self.flow_faults(codes, count)):
            raise InputError(faults)
        return self

    def transport_faults(self) -> Iterator[Fault]:
        if any(self.places.values()) and self.moves != "free":
            yield Fault(f"{IN_WORDS[self.moves]} has no buffers: they need the transport free", "buffers")
        if self.on_overload and self.moves != "moving":
            yield Fault(f"on_overload is for a moving line: {IN_WORDS[self.moves]} always waits", "on_overload")

    def shape_faults(self, shape: str | None) -> Iterator[Fault]:
        if shape == "u" and self.moves == "free":
            yield Fault(
                "a U-line cannot run free, since an operator serves two places: use moving or indexed", "transport"
            )

    def flow_faults(self, codes: Sequence[str], count: int | None) -> Iterator[Fault]:
        yield from self.transport_faults()
        names = StationNames(codes, count)
        for station, places in self.places.items():
            if station == EVERY_STATION:
                continue
            if (position := names.find(station)) is None:
                yield Fault(names.unknown(station), f"buffers.{station}", "buffers")
            elif places and position + 1 == count:
                yield Fault(f"{station} is the last station, so no buffer comes after it", f"buffers.{station}")

    def places_after(self, codes: Sequence[str]) -> list[int]:
        names, given = StationNames(codes, len(codes)), self.places
        usual = given.pop(EVERY_STATION, 0)
        own = {names.find(station): places for station, places in given.items()}
        return [own.get(at, usual) * (at + 1 < len(codes)) for at in range(len(codes))]


def method_faults(method: SequenceMethod, flow: FlowOptions) -> Iterator[Fault]:
    if method == "finish" and flow.is_helped:
        yield Fault(
            "the method finish needs a line that indexes, runs free or stops on overload: on a moving line with help, "
            "every order finishes at the same time",
            "sequence",
        )


def parse_buffers(texts: Iterable[str]) -> dict[str, str]:
    """From such as `1, S3=2`."""
    found: dict[str, str] = {}
    for part in filter(None, (part.strip() for text in texts for part in text.split(","))):
        station, _, places = (each.strip() for each in part.rpartition("="))
        if (station or EVERY_STATION) in found:
            raise InputError(f"the buffer places after {station or 'each station'} are given twice", "buffers")
        found[station or EVERY_STATION] = places
    return found


def buffers_in_words(places: Mapping[str, int]) -> str:
    """As `parse_buffers` reads them."""
    return ", ".join(str(count) if at == EVERY_STATION else f"{at}={count}" for at, count in places.items())


def _places(value: object, station: str) -> int:
    text = str(value).strip()
    if not (text.isdecimal() and len(text) < 9 and int(text) <= MOST_BUFFER_PLACES):
        after = "each station" if station == EVERY_STATION else station
        raise ValueError(
            f"the places after {after} are a whole number from 0 to {MOST_BUFFER_PLACES:,}, not '{text[:40]}'"
        )
    return int(text)
