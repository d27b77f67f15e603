"""Balance a product or a task table, for the command line, the service and Python alike."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from service.readers.remedies import option
from service.readers.results import SequenceTable, TaskTable
from service.solving.quantities import parse_duration, parse_percentage
from service.solving.rules import RulesIn, rules_for
from service.solving.schemas import BalanceOptions, parse_smooth, parse_stations
from service.solving.sequence_problem import ShiftLoads
from solvers.control import Control
from solvers.core.problem import BalanceProblem
from solvers.model.options import Options
from solvers.model.placement import Placement
from solvers.model.product import Product
from solvers.model.rules import Rules
from solvers.model.times import in_unit
from solvers.result import Result
from solvers.words import plain

DEFAULT_SHIFT_LENGTH = "8h"


def balance(
    product: Product,
    demand: Mapping[str, int] | None,
    options: BalanceOptions,
    *,
    control: Control | None = None,
    rules: Rules | None = None,
    start: Placement | None = None,
    codes: Sequence[str] = (),
) -> Result:
    """The best layout. The last arguments are those of `resolve`."""
    from solvers import balancer

    problem = BalanceProblem(product, demand, options.basis)
    resolved = resolve(product, demand, options, rules, start, codes)
    return balancer.balance(problem, resolved, control)


def resolve(
    product: Product,
    demand: Mapping[str, int] | None,
    options: BalanceOptions,
    rules: Rules | None = None,
    start: Placement | None = None,
    codes: Sequence[str] = (),
    takt: Fraction | None = None,
) -> Options:
    """The solver's options. Times are microseconds.

    With no stations, operators, cycle time or layout to start from, the cycle time is the takt of a given shift length,
    else `takt` (a calendar's), else the takt of an 8-hour shift.
    """
    units = sum((demand or {}).values())
    if units and (options.shift_length is not None or takt is None):
        takt = parse_duration(options.shift_length or DEFAULT_SHIFT_LENGTH, "h") / units
    cycle_time = None if options.cycle_time is None else parse_duration(options.cycle_time, product.time_unit)
    if cycle_time is None and not options.counts_people and start is None:
        cycle_time = takt
    return Options(
        stations=None if options.stations is None else parse_stations(options.stations),
        cycle_time=cycle_time,
        takt=takt,
        station_codes=tuple(codes),
        parallel=options.parallel,
        copies=dict(options.copies.items()),
        operators=options.operators,
        shape=options.shape,
        crew=options.crew,
        method=options.method,
        parameters=options.parameters,
        smooth=None if options.smooth is None else parse_smooth(options.smooth),
        tolerance=parse_percentage(options.tolerance, "tolerance"),
        alternatives=options.alternatives,
        rules=rules_for(product, options.rules) if rules is None else rules,
        start=start,
        max_moves=options.max_moves,
        time_limit=options.time_limit,
        threads=options.threads,
        seed=options.seed,
    )


def balance_table(
    table: TaskTable,
    demand: Mapping[str, int] | None,
    options: BalanceOptions,
    rules: RulesIn | None = None,
    start: Placement | None = None,
    control: Control | None = None,
    codes: Sequence[str] = (),
) -> Result:
    """The file's own goal, demand and rules are the defaults. The reader's warnings come first among the result's."""
    remarks = list(rules.remarks if rules else ())
    if start is None and not options.counts_people and options.cycle_time is None and options.shift_length is None:
        remarks += overruled_takt(table, demand or table.demand)
        goal = {"stations": table.stations} if table.cycle_time is None else {"cycle_time": table.cycle_time}
        options = options.model_copy(update=goal)
    product = table.product
    result = balance(
        product,
        demand or table.demand,
        options,
        control=control,
        rules=rules_for(product, rules),
        start=start,
        codes=codes,
    )
    return replace(result, warnings=(*table.warnings, *remarks, *result.warnings))


def overruled_takt(table: TaskTable, demand: Mapping[str, int] | None) -> list[str]:
    """A remark, where the file's cycle time is used although the demand asks for another."""
    units, unit = sum((demand or {}).values()), table.product.time_unit
    if not units or table.cycle_time is None:
        return []
    takt = in_unit(parse_duration(DEFAULT_SHIFT_LENGTH, "h") / units, unit)
    if plain(takt) == plain(table.cycle_time):
        return []
    return [
        f"the file's cycle time of {plain(table.cycle_time)} {unit} is used, not the demand's takt of {plain(takt)} "
        f"{unit}; for the takt, give {option('shift_length', DEFAULT_SHIFT_LENGTH)}"
    ]


def loads_in(table: SequenceTable) -> ShiftLoads:
    options = {model: [name for name, having in table.options.items() if model in having] for model in table.models}
    return ShiftLoads(
        demand=dict(zip(table.models, table.demand, strict=True)),
        loads=dict(zip(table.stations, table.loads, strict=True)),
        model_options=options,
        time_unit=table.time_unit,
    )
