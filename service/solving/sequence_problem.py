"""A shift's models and stations for the sequencer, from the settings that users write, with every fault at once."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from sequencing.problem import SequenceProblem
from sequencing.search.finish.recurrences import Floats
from sequencing.transport.line import FlowLine, Movement
from service.solving.flow.options import FlowOptions, method_faults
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
    pace: Fraction | None = None  # that was set; None is the cycle time
    time_unit: TimeUnit = "s"
    copies: Mapping[str, int] = field(default_factory=dict)  # by station code, where there are several
    cycle: Fraction | None = None  # None is the highest weighted load
    flow: FlowOptions = field(default_factory=FlowOptions)
    variances: Floats | None = field(default=None, compare=False)  # [model, place]; None where no tasks are known
    back: Mapping[str, Sequence[int]] = field(default_factory=dict)  # on a U, the part of `loads` on the way back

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
        *_flow_faults(mix, options),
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
        back=tuple(tuple(row) for row in mix.back.values()),
    )


def flow_line(mix: ShiftLoads, options: SequenceOptions, loads: Floats | None = None) -> FlowLine:
    """An indexed or a free line has a pace only if one was set. `loads` saves converting those of the mix again."""
    flow, pace = mix.flow, pace_of(mix)
    movement: Movement = flow.moves if flow.moves != "moving" else "helped" if flow.is_helped else "stopping"
    if faults := list(flow.shape_faults("u" if mix.back else None)):
        raise InputError(faults)
    passed = [*range(len(mix.loads)), *reversed(range(len(mix.back)))]
    if loads is None:
        loads, back = (np.array(list(rows.values()), float) for rows in (mix.loads, mix.back))
        loads = (np.vstack([loads - back, back[::-1]]) if mix.back else loads).T.copy()
    return FlowLine(
        movement,
        loads,
        float(pace if flow.moves == "moving" else mix.pace or 0),
        np.array(mix.operators, np.int64)[passed],
        np.array(list(_windows(mix, options, pace)), float)[passed],
        np.array(flow.places_after(list(mix.loads)), np.int64)[passed],
        folded=bool(mix.back),
    )


def _flow_faults(mix: ShiftLoads, options: SequenceOptions) -> Iterator[Fault]:
    given = [name for name, value in mix.flow.flow_settings().items() if value is not None]
    if given and not mix.loads:
        yield Fault(f"{given[0]} needs the loads of stations, and this table has none", given[0])
    yield from mix.flow.flow_faults(list(mix.loads), len(mix.loads))
    yield from method_faults(options.method_on(mix.flow), mix.flow)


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
    if (known := mix.cycle if mix.pace is None else mix.pace) is not None:
        return known
    demand = mix.demand.values()
    work = (sum(load * units for load, units in zip(row, demand, strict=True)) for row in mix.loads.values())
    return max(map(Fraction, work, mix.operators), default=Fraction(0)) / sum(demand)


def window_faults(options: SequenceOptions, codes: Sequence[str], count: int | None) -> list[Fault]:
    names = StationNames(codes, count)
    return [Fault(names.unknown(at), f"windows.{at}", "windows") for at in options.windows if names.find(at) is None]
