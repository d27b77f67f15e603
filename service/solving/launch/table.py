"""Sequence the rows of a table, which may be models, orders or single units."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from service.readers.demand.launch_rows import LaunchRow, LaunchTable, parse_start
from service.readers.demand.sequence_table import read_sequence_table
from service.readers.formats.source import Source
from service.readers.options import NO_OPTIONS, ReadOptions
from service.readers.results import SequenceTable
from service.solving.flow.outlook import RunBudget
from service.solving.launch.names import BY_NAME
from service.solving.schemas import BalanceOptions
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import ShiftLoads, pace_of, size_faults
from service.solving.sequence_result import SequenceResult
from service.solving.sequence_units import ShiftUnitList, UnitToPlace
from service.solving.sequencing import figures_of, sequence, sequence_units, with_outlook
from solvers.control import Control
from solvers.errors import InputError
from solvers.model.times import in_unit
from solvers.words import some_of


@dataclass(frozen=True, kw_only=True)
class LaunchList(SequenceResult):
    """The result for a table of orders or units. Times count from the first launch, at the soonest."""

    launches: tuple[str, ...]  # by position: the serial, or else the order
    launch_times: tuple[float, ...] | None  # None without a pace
    late_orders: tuple[Mapping[str, Any], ...]  # order, due, end and late_by


def read_table_for(
    source: Source,
    options: SequenceOptions,
    reading: ReadOptions = NO_OPTIONS,
    start: str | dt.datetime | dt.time | None = None,
) -> SequenceTable:
    """The columns that the settings name are options."""
    ruled = [*options.spacing, *options.soft_spacing]
    return read_sequence_table(
        source, ruled, reading, [*options.batches, *options.changeovers], None if start is None else parse_start(start)
    )


def sequence_rows(
    table: SequenceTable | None, mix: ShiftLoads, options: SequenceOptions, run: BalanceOptions, control: Control
) -> SequenceResult:
    """`mix` has the table's models. The shift begins with its first launch, and a unit takes a pace at each station."""
    limits: dict[str, Any] = {"time_limit": run.time_limit, "seed": run.seed, "threads": run.threads}
    if not isinstance(table, LaunchTable):
        return sequence(mix, options, control=control, **limits)
    if faults := list(size_faults(mix)):
        raise InputError(faults)
    pace = pace_of(mix)
    if not pace and any(row.due is not None or row.earliest is not None for row in table.rows):
        raise InputError("Due times and earliest starts need a pace: give --cycle-time, or a column a station.", "pace")
    rows = [row for row in table.rows for _ in range(row.quantity)]
    units = [unit for row in table.rows for unit in [_unit(row)] * row.quantity]
    shift = ShiftUnitList(units, transit=pace * max(1, len(mix.loads)), known_options=table.rows[0].options)
    placed = sequence_units(mix, shift, options, control=control, **limits)
    result = with_outlook(mix, options, placed, RunBudget(run.seed, run.threads))
    result = replace(result, warnings=(*result.warnings, *_absent_values(table, options), *_split_orders(table)))
    if all({row.order, row.serial, row.due, row.earliest} == {None} for row in table.rows):
        return result
    figures, unit = figures_of(mix, shift, options, placed.order), mix.time_unit
    late = sorted(figures.late, key=lambda late: (-late[0].priority, late[0].due))
    return LaunchList(
        **vars(result),
        launches=tuple(rows[at].serial or rows[at].order or rows[at].model for at in placed.order),
        launch_times=tuple(in_unit(figures.launch(at), unit) for at in range(len(rows))) if pace else None,
        late_orders=tuple(
            {
                "order": order.name,
                "due": in_unit(order.due, unit),
                "end": in_unit(order.due + by, unit),
                "late_by": in_unit(by, unit),
            }
            for order, by in late
        ),
    )


def _unit(row: LaunchRow) -> UnitToPlace:
    due, earliest = (None if time is None else Fraction(time) for time in (row.due, row.earliest))
    return UnitToPlace(row.model, row.order or row.serial or row.model, row.options, due, earliest, row.priority)


def _absent_values(table: LaunchTable, options: SequenceOptions) -> Iterator[str]:
    """A table holds all the units there are, so a value that none has is most likely a slip."""
    for name in dict.fromkeys(name for setting in BY_NAME for name in getattr(options, setting)):
        option, _, value = (part.strip() for part in name.partition(":"))
        if value and option in table.rows[0].options and all(row.options[option] != value for row in table.rows):
            yield f"No row has the {option} {value!r}, so the rule for {name} has no effect."


def _split_orders(table: LaunchTable) -> Iterator[str]:
    dues = defaultdict(set)
    for row in table.rows:
        if row.order is not None and row.due is not None:
            dues[row.order].add(row.due)
    if split := [order for order, times in dues.items() if len(times) > 1]:
        yield (
            f"The rows of {some_of(split)} have different due times, and the soonest holds for the whole order. "
            "Give each delivery a name of its own."
        )
