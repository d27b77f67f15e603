"""`taktline plan`: balance, sequence and store."""

from typing import Annotated

import typer

from service.cli.flow_flags import FlowFlags
from service.cli.launch_flags import METHODS_HELP, LaunchFlags
from service.cli.options import (
    BalanceFlags,
    Demand,
    Json,
    OptionalFile,
    Out,
    PlanFlags,
    TaskAndDemandFlags,
    flag,
    flag_groups,
    given,
    refuse_to_overwrite,
)

commands = typer.Typer()


@commands.command()
@flag_groups
def plan(
    *,
    file: OptionalFile = None,
    line: Annotated[str | None, flag("--line", "CODE", "The line (default: the file's name).")] = None,
    demand: Demand = None,
    planning: PlanFlags,
    balancing: BalanceFlags,
    start: Annotated[
        str | None, flag("--from", "VERSION|FILE|station", "Rebalance a version, a JSON result or the station column.")
    ] = None,
    sequence: Annotated[str | None, flag("--sequence", "METHOD", METHODS_HELP)] = None,
    launching: LaunchFlags,
    flow: FlowFlags,
    reading: TaskAndDemandFlags,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Balance, sequence and store a shift as the line's next version.

    Without FILE it plans a stored line. A released layout is kept unless you give --rebalance, --stations or
    --cycle-time; the last two also set the line's. Exit code 0 is a plan, 1 is no layout, 2 is bad input.
    """
    from service.cli.planning import PlanCommand, make_and_print, request_fields

    refuse_to_overwrite(out, file, demand, balancing.rules, reading.precedence, *launching.files)
    fields = (
        request_fields(planning, balancing, start) | given(sequence=sequence) | launching.settings() | flow.settings()
    )
    if not make_and_print(PlanCommand(file, line, demand, reading, fields), out, as_json):
        raise typer.Exit(1)
