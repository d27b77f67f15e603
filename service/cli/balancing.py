"""What `taktline balance` does once its flags are parsed."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from service.cli.inputs import balance_fields, demand_of, read_table, rules_of
from service.cli.options import BalanceFlags, TaskAndDemandFlags
from service.cli.output.layout import print_result
from service.cli.output.progress import watched
from service.cli.output.text import print_json, remark, warn
from service.readers.results import TaskTable
from service.solving.actions import balance_table, resolve
from service.solving.rebalancing import codes_without, read_start, start_from_column
from service.solving.rules import RulesIn, rules_for
from service.solving.schemas import BalanceOptions
from service.solving.view import view_of_result
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.model.options import Options
from solvers.model.placement import Placement
from solvers.model.product import TODAYS_STATION
from solvers.result import Result


@dataclass(frozen=True)
class BalanceCommand:
    table: TaskTable
    demand: dict[str, int] | None
    options: BalanceOptions
    rules: RulesIn | None
    start: Placement | None
    codes: tuple[str, ...]  # the stations that stay; empty if none is taken out

    def for_rebalancing(self) -> tuple[BalanceProblem, Options]:
        product = self.table.product
        options = resolve(product, self.demand, self.options, rules_for(product, self.rules), self.start, self.codes)
        return BalanceProblem(product, self.demand, self.options.basis), options


def ask(
    file: Path,
    demand: str | None,
    balancing: BalanceFlags,
    start: str | None,
    without: list[str],
    reading: TaskAndDemandFlags,
) -> BalanceCommand:
    options = BalanceOptions.given(**balance_fields(balancing))
    if start is None and options.max_moves is not None:
        raise InputError("--max-moves needs --from, the layout to move away from")
    if start is None and without:
        raise InputError("--without needs --from, the layout that has the station")
    table = read_table(file, reading)
    units = demand_of(demand, table.product, table, reading)
    today = _start(start, table)
    today = today and today.read_as(options.line_kind)
    codes = codes_without(today, without) if today and without else ()
    return BalanceCommand(table, units, options, rules_of(balancing), today, codes)


def _start(text: str | None, table: TaskTable) -> Placement | None:
    if text is None:
        return None
    return start_from_column(table.product) if text == TODAYS_STATION else read_start(Path(text))


def print_balance(question: BalanceCommand, out: Path | None, as_json: bool) -> bool:
    """Print the best layout; returns whether there is one."""
    if out:
        from service.reports import export

        export.format_of(out)
    table, start = question.table, question.start
    result = watched(
        lambda control: balance_table(
            table, question.demand, question.options, question.rules, start, control, question.codes
        )
    )
    warn(result.warnings[len(table.warnings) :])  # the reader's were shown when it read
    document = result.to_dict()
    if start is None:
        print_json(document) if as_json else print_result(result)
    else:
        _print_rebalanced(question, start, result, document, as_json)
    if out and result.layout:
        export.save(out, export.export(view_of_result(result, document), table.product, export.format_of(out)))
        remark(f"Wrote {out}")
    return result.layout is not None


def _print_rebalanced(
    question: BalanceCommand, start: Placement, result: Result, document: dict[str, Any], as_json: bool
) -> None:
    from service.cli.output.rebalancing import show_moves, show_today
    from solvers.evaluate.arrange import as_kind
    from solvers.evaluate.score import score

    problem, options = question.for_rebalancing()
    start = as_kind(problem, start, options.line_kind)
    today = score(problem, start, options.cycle_time, options.rules)
    document["today"] = today.to_dict()
    if as_json:
        print_json(document)
    else:
        show_today(today)
        print_result(result)
        show_moves(result, start)


def print_trade_off(question: BalanceCommand, out: Path | None, as_json: bool) -> bool:
    """Print the cycle time for each number of moves; returns whether any has a layout."""
    from service.cli.output.rebalancing import show_trade_off
    from solvers.rebalance.trade_off import trade_off

    if question.start is None:
        raise InputError("--trade-off needs --from, the layout to move away from")
    if out and out.suffix.lower() != ".json":
        raise InputError("a trade-off can only be written as .json; for a report of one step, give --max-moves alone")
    problem, options = question.for_rebalancing()
    found = watched(lambda control: trade_off(problem, options, control))
    document = found.to_dict()
    print_json(document) if as_json else show_trade_off(found)
    if out:
        out.write_text(json.dumps(document), encoding="utf-8")
        remark(f"Wrote {out}")
    return any(step["cycle_time"] is not None for step in document["steps"])
