"""Balance a task table that was just read, with the goal, demand and rules that its file gives as defaults."""

from collections.abc import Mapping
from dataclasses import replace

from service.readers.results import TaskTable
from service.solving.actions import balance
from service.solving.rules import RulesIn, rules_for
from service.solving.schemas import BalanceOptions
from solvers.control import Control
from solvers.result import Result
from solvers.rules.model import Start


def balance_table(
    table: TaskTable,
    demand: Mapping[str, int] | None,
    options: BalanceOptions,
    rules: RulesIn | None = None,
    start: Start | None = None,
    control: Control | None = None,
) -> Result:
    """The reader's warnings come first among the result's."""
    if start is None and options.stations is None and options.cycle_time is None and options.shift_length is None:
        goal = {"stations": table.stations} if table.cycle_time is None else {"cycle_time": table.cycle_time}
        options = options.model_copy(update=goal)
    product = table.product
    result = balance(
        product, demand or table.demand, options, control=control, rules=rules_for(product, rules), start=start
    )
    return replace(result, warnings=(*table.warnings, *result.warnings))
