"""Balances a task table that was just read, or takes the station loads from a sequencing table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from service.readers.results import SequenceTable, TaskTable
from service.solving.actions import balance
from service.solving.rules import RulesIn, rules_for
from service.solving.schemas import BalanceOptions
from service.solving.sequence_problem import ShiftLoads
from solvers.control import Control
from solvers.model.placement import Placement
from solvers.result import Result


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
    if start is None and options.stations is None and options.cycle_time is None and options.shift_length is None:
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
    return replace(result, warnings=(*table.warnings, *result.warnings))


def loads_in(table: SequenceTable) -> ShiftLoads:
    options = {model: [name for name, having in table.options.items() if model in having] for model in table.models}
    return ShiftLoads(
        demand=dict(zip(table.models, table.demand, strict=True)),
        loads=dict(zip(table.stations, table.loads, strict=True)),
        model_options=options,
        time_unit=table.time_unit,
    )
