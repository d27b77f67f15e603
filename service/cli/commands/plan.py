"""`taktline plan`: balance, sequence and store."""

from dataclasses import dataclass
from typing import Annotated

import typer

from service.cli.options import (
    BalanceFlags,
    Demand,
    Json,
    OptionalFile,
    Out,
    ReadFlags,
    flag,
    flag_groups,
    given,
    refuse_to_overwrite,
)

commands = typer.Typer()

Note = Annotated[str | None, flag("--note", "TEXT", "Kept with the plan.")]
Pin = Annotated[list[str] | None, flag("--pin", "TASK", "Keep a task where it is and optimise the rest. Repeatable.")]


@dataclass(frozen=True)
class PlanFlags:
    """Which shifts to plan, on which layout. Each is the field of a plan request with the same name."""

    date: Annotated[str | None, flag("--date", "YYYY-MM-DD", "The day on which the shift starts (default: today).")] = (
        None
    )
    shift: Annotated[str | None, flag("--shift", "NAME", "Default: the day's first; in a range, all.")] = None
    until: Annotated[str | None, flag("--until", "YYYY-MM-DD", "Plan every shift up to this date.")] = None
    rebalance: Annotated[bool, typer.Option("--rebalance", help="Balance anew, though a layout stands.")] = False
    pin: Pin = None
    pace: Annotated[str | None, flag("--pace", "takt|T", "The launch interval (default: the cycle time).")] = None
    frozen: Annotated[int | None, flag("--frozen", "N", "In mid-shift, keep the next N units (default 5).")] = None
    hold: Annotated[list[str] | None, flag("--hold", "MODEL", "Launch this model last. Repeatable.")] = None
    carry: Annotated[bool, typer.Option("--carry", help="Add the units that the shift before did not start.")] = False
    note: Note = None
    release: Annotated[bool, typer.Option("--release", help="Release the plan as it is stored.")] = False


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
    sequence: Annotated[
        str | None, flag("--sequence", "METHOD", "bottleneck (default), bottleneck-greedy, overload or level.")
    ] = None,
    reading: ReadFlags,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Balance, sequence and store a shift as the line's next version.

    Without FILE it plans a stored line. A released layout is kept unless you give --rebalance, --stations or
    --cycle-time; the last two also set the line's. Exit code 0 is a plan, 1 is no layout, 2 is bad input.
    """
    from service.cli import planning as plan_run

    refuse_to_overwrite(out, file, demand, balancing.rules)
    fields = plan_run.request_fields(planning, balancing, start) | given(sequence=sequence)
    if not plan_run.plan(plan_run.PlanCommand(file, line, demand, reading, fields), out, as_json):
        raise typer.Exit(1)
