"""`taktline balance`: a layout from a task table, with no database."""

from typing import Annotated

import typer

from service.cli.options import (
    BalanceFlags,
    Demand,
    File,
    Json,
    Out,
    TaskAndDemandFlags,
    flag,
    flag_groups,
    refuse_to_overwrite,
)

commands = typer.Typer()

From = Annotated[
    str | None, flag("--from", "FILE|station", "Rebalance a JSON result, or the table's own station column.")
]
Without = Annotated[list[str] | None, flag("--without", "STATION", "With --from, take a station out. Repeatable.")]
TradeOff = Annotated[bool, typer.Option("--trade-off", help="With --from, the cycle time for 0, 1, 2, ... moves.")]


@commands.command()
@flag_groups
def balance(
    *,
    file: File,
    demand: Demand = None,
    balancing: BalanceFlags,
    start: From = None,
    without: Without = None,
    trade_off: TradeOff = False,
    reading: TaskAndDemandFlags,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Assign the tasks of a table to stations.

    Ctrl-C gives the best layout so far. Exit code 0 is a layout, 1 is none, 2 is bad input.
    """
    from service.cli.balancing import ask, print_balance, print_trade_off

    # A rebalanced layout may replace the one that it starts from, but a trade-off is no layout.
    refuse_to_overwrite(out, file, demand, balancing.rules, reading.precedence, start if trade_off else None)
    answer = print_trade_off if trade_off else print_balance
    if not answer(ask(file, demand, balancing, start, without or [], reading), out, as_json):
        raise typer.Exit(1)
