"""A shift's models and stations for the sequencer, from the settings that users write, with every fault at once."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from sequencing.problem import SequenceProblem
from service.solving.launch.names import KnownNames
from service.solving.quantities import parse_amount, parse_percentage
from service.solving.sequence_options import SequenceOptions
from solvers.errors import Fault, InputError
from solvers.model.limits import MOST_MODELS, MOST_STATIONS, MOST_UNITS
from solvers.model.names import StationNames
from solvers.model.times import MICROS, TimeUnit


@dataclass(frozen=True)
class ShiftLoads:
    """All that the sequencer needs to know of a shift. Times are microseconds."""

    demand: Mapping[str, int]
    loads: Mapping[str, Sequence[int]] = field(default_factory=dict)  # by station code, in the order of `demand`
    model_options: Mapping[str, Collection[str]] = field(default_factory=dict)  # the options that each model has
    pace: Fraction | None = None  # None is the highest weighted load
    time_unit: TimeUnit = "s"
    copies: Mapping[str, int] = field(default_factory=dict)  # by station code, where there are several

    @property
    def operators(self) -> tuple[int, ...]:
        return tuple(self.copies.get(code, 1) for code in self.loads)


def faults_in_options(
    options: SequenceOptions,
    models: Collection[str],
    model_options: Mapping[str, Collection[str]],
    order_options: Collection[str] = (),
) -> list[Fault]:
    """Every option or model that the settings name, and that neither the product nor an order has."""
    return list(KnownNames(models, model_options, order_options).faults(options))


def known_part(
    options: SequenceOptions,
    models: Collection[str],
    model_options: Mapping[str, Collection[str]],
    order_options: Collection[str] = (),
) -> tuple[SequenceOptions, list[str]]:
    """The settings without those that name such an option or model, and the names."""
    return KnownNames(models, model_options, order_options).within(options)


def build_line(
    mix: ShiftLoads,
    options: SequenceOptions,
    started: Sequence[str] = (),
    held: Sequence[str] = (),
    order_options: Collection[str] = (),
) -> SequenceProblem:
    """The whole shift by models, with no rules. Units that have started take the place of the settings' front."""
    faults = [
        *size_faults(mix),
        *faults_in_options(options, mix.demand, mix.model_options, order_options),
        *window_faults(options, list(mix.loads), len(mix.loads)),
        *_count_faults(mix, options, started, held),
    ]
    if faults:
        raise InputError(faults)
    index = {model: number for number, model in enumerate(mix.demand)}
    pace = pace_of(mix)
    return SequenceProblem(
        demand=tuple(mix.demand.values()),
        loads=tuple(tuple(row) for row in mix.loads.values()),
        pace=pace,
        windows=tuple(_windows(mix, options, pace)),
        front=tuple(index[model] for model in _front(mix, options, started, held)),
        tolerance=parse_percentage(options.bottleneck_tolerance),
        copies=mix.operators if mix.copies else (),
    )


def _front(mix: ShiftLoads, options: SequenceOptions, started: Sequence[str], held: Sequence[str]) -> list[str]:
    """The started units, then what is left of the settings' front and can still be launched."""
    front, left = list(started), Counter(mix.demand) - Counter(started) - Counter(held)
    for model in options.front[len(started) :]:
        if left[model]:
            left[model] -= 1
            front.append(model)
    return front


def size_faults(mix: ShiftLoads) -> Iterator[Fault]:
    if min(mix.demand.values(), default=0) < 0:
        yield Fault("Demand cannot be negative.", "demand")
    elif not any(mix.demand.values()):
        yield Fault("There is no demand: every model has 0 units.", "demand")
    sizes = {
        "units in a shift": (sum(mix.demand.values()), MOST_UNITS),
        "models": (len(mix.demand), MOST_MODELS),
        "stations": (len(mix.loads), MOST_STATIONS),
    }
    for what, (size, limit) in sizes.items():
        if size > limit:
            yield Fault(f"{size:,} {what} are more than the limit of {limit:,}.")


def _count_faults(
    mix: ShiftLoads, options: SequenceOptions, started: Sequence[str], held: Sequence[str]
) -> Iterator[Fault]:
    under_way = [*started, *held]
    fixed = under_way or [model for model in options.front if model in mix.demand]
    where, path = ("started or held", "demand") if under_way else ("fixed at the front", "front")
    for model, count in Counter(fixed).items():
        if count > (demand := mix.demand.get(model, 0)):
            yield Fault(f"The demand for {model} is {demand:,}, less than the {count:,} {where}.", path)


def _windows(mix: ShiftLoads, options: SequenceOptions, pace: Fraction) -> Iterator[Fraction]:
    by_number = {name: window for name, window in options.windows.items() if name not in mix.loads}
    for number, code in enumerate(mix.loads, 1):
        own = options.windows.get(code, by_number.get(str(number)))
        size, is_percentage = parse_amount(options.window if own is None else own)
        window = pace * size / 100 if is_percentage else Fraction(round(size * MICROS[mix.time_unit]))
        # Each copy has as many paces as there are copies. Only a time given for this very station stays as it is.
        yield window * (mix.copies.get(code, 1) if is_percentage or own is None else 1)


def pace_of(mix: ShiftLoads) -> Fraction:
    if mix.pace is not None:
        return mix.pace
    demand = mix.demand.values()
    work = (sum(load * units for load, units in zip(row, demand, strict=True)) for row in mix.loads.values())
    return max(map(Fraction, work, mix.operators), default=Fraction(0)) / sum(demand)


def window_faults(options: SequenceOptions, codes: Sequence[str], count: int | None) -> list[Fault]:
    names = StationNames(codes, count)
    return [Fault(names.unknown(at), f"windows.{at}", "windows") for at in options.windows if names.find(at) is None]
