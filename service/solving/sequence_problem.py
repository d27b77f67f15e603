"""Builds the sequencer's problem from the names and settings that users write, and reports every fault at once."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from sequencing.problem import Batch, SequenceProblem, Spacing
from service.solving.quantities import parse_amount, parse_percentage, parse_ratio
from service.solving.sequence_options import EVERY_MODEL, SequenceOptions
from solvers.errors import Fault, InputError
from solvers.model.limits import MOST_MODELS, MOST_STATIONS, MOST_UNITS
from solvers.model.names import StationNames
from solvers.model.times import MICROS, TimeUnit
from solvers.words import some_of


@dataclass(frozen=True)
class ShiftLoads:
    """All that the sequencer needs to know of a shift. Times are microseconds."""

    demand: Mapping[str, int]
    loads: Mapping[str, Sequence[int]] = field(default_factory=dict)  # by station code, in the order of `demand`
    model_options: Mapping[str, Collection[str]] = field(default_factory=dict)  # the options that each model has
    pace: Fraction | None = None  # None is the highest weighted load
    time_unit: TimeUnit = "s"


def faults_in_options(
    options: SequenceOptions, models: Collection[str], model_options: Mapping[str, Collection[str]]
) -> list[Fault]:
    """Every option or model that the settings name and the product does not have."""
    known = dict.fromkeys(option for names in model_options.values() for option in names)
    there_are = f"The options are {some_of(list(known))}" if known else "No model has an option"
    faults = [
        Fault(f"Unknown option or model {name!r} in a spacing rule. {there_are}.", f"spacing.{name}")
        for name in options.spacing
        if name not in known and name not in models
    ]
    named = {f"batches.{name}": name for name in options.batches if name != EVERY_MODEL}
    named |= {f"front.{options.front.index(name)}": name for name in list(dict.fromkeys(options.front))[:MOST_MODELS]}
    return faults + [
        Fault(f"Unknown model {name!r} in {path.partition('.')[0]}. The models are {some_of(list(models))}.", path)
        for path, name in named.items()
        if name not in models
    ]


def build_problem(
    mix: ShiftLoads, options: SequenceOptions, started: Sequence[str] = (), held: Sequence[str] = ()
) -> SequenceProblem:
    """The whole shift. Units that have started take the place of the settings' front."""
    faults = [
        *_size_faults(mix),
        *faults_in_options(options, mix.demand, mix.model_options),
        *window_faults(options, list(mix.loads), len(mix.loads)),
        *_count_faults(mix, options, started, held),
    ]
    if faults:
        raise InputError(faults)
    index = {model: number for number, model in enumerate(mix.demand)}
    pace = _highest_load(mix) if mix.pace is None else mix.pace
    return SequenceProblem(
        demand=tuple(mix.demand.values()),
        loads=tuple(tuple(row) for row in mix.loads.values()),
        pace=pace,
        windows=tuple(_windows(mix, options, pace)),
        spacing=tuple(Spacing(name, _having(mix, name), *parse_ratio(text)) for name, text in options.spacing.items()),
        batches=tuple(
            Batch(number, size.least, size.most)
            for model, number in index.items()
            if (size := options.batches.get(model, options.batches.get(EVERY_MODEL)))
        ),
        front=tuple(index[model] for model in _front(mix, options, started, held)),
        tolerance=parse_percentage(options.bottleneck_tolerance),
    )


def _front(mix: ShiftLoads, options: SequenceOptions, started: Sequence[str], held: Sequence[str]) -> list[str]:
    """The started units, then what is left of the settings' front and can still be launched."""
    front, left = list(started), Counter(mix.demand) - Counter(started) - Counter(held)
    for model in options.front[len(started) :]:
        if left[model]:
            left[model] -= 1
            front.append(model)
    return front


def _size_faults(mix: ShiftLoads) -> Iterator[Fault]:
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
        size, is_percentage = parse_amount(options.windows.get(code, by_number.get(str(number), options.window)))
        yield pace * size / 100 if is_percentage else Fraction(round(size * MICROS[mix.time_unit]))


def _highest_load(mix: ShiftLoads) -> Fraction:
    demand = mix.demand.values()
    work = (sum(load * units for load, units in zip(row, demand, strict=True)) for row in mix.loads.values())
    return Fraction(max(work, default=0), sum(demand))


def _having(mix: ShiftLoads, name: str) -> frozenset[int]:
    """The models with this option; where none has it, the model of this name."""
    models = [number for number, model in enumerate(mix.demand) if name in mix.model_options.get(model, ())]
    return frozenset(models or (number for number, model in enumerate(mix.demand) if model == name))


def window_faults(options: SequenceOptions, codes: Sequence[str], count: int | None) -> list[Fault]:
    names = StationNames(codes, count)
    return [Fault(names.unknown(at), f"windows.{at}", "windows") for at in options.windows if names.find(at) is None]
