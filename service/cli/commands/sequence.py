"""`taktline sequence`: the launch order for a table of models, orders or units, with no database."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from sequencing.problem import SequenceMethod
from service.cli.flow_flags import FlowFlags
from service.cli.launch_flags import METHODS_HELP, LaunchFlags, Repeated, by_name
from service.cli.options import (
    Json,
    ReadFlags,
    Seed,
    Threads,
    TimeLimit,
    file_argument,
    flag,
    flag_groups,
    given,
)
from service.cli.output.text import warn
from solvers.errors import InputError

commands = typer.Typer()


@dataclass(frozen=True)
class SequenceFlags:
    method: Annotated[str | None, flag("--method", "M", METHODS_HELP)] = None
    cycle_time: Annotated[
        str | None, flag("--cycle-time", "C", "The time between launches (default: the highest weighted load).")
    ] = None
    front: Annotated[str | None, flag("--front", "M1,M2", "The models of the first units.")] = None
    window: Annotated[
        Repeated, flag("--window", "[STATION=]L", "How long an operator can stay with a unit (120%). Repeatable.")
    ] = None
    bottleneck_tolerance: Annotated[
        str | None, flag("--bottleneck-tolerance", "2%", "Stations this near to the highest load are bottlenecks.")
    ] = None
    start: Annotated[
        str | None, flag("--start", "TIME", "The first launch, where due times are times of day or dates.")
    ] = None
    time_limit: TimeLimit = None
    threads: Threads = None
    seed: Seed = None


@commands.command()
@flag_groups
def sequence(
    *,
    file: Annotated[Path, file_argument("A row for each model, order or unit, and a column a station or option.")],
    flags: SequenceFlags,
    rules: LaunchFlags,
    flow: FlowFlags,
    walk: Annotated[bool, typer.Option("--walk", help="Add each unit's offset, idle time and overload.")] = False,
    reading: ReadFlags,
    as_json: Json = False,
) -> None:
    """Find the order in which to launch a shift's units.

    The columns are model and demand, or order or serial with any of those, due, earliest and priority. A column that
    a rule, a batch or a changeover names is an option. Any other holds a station's load for each model.
    """

    from service.cli.inputs import read_options
    from service.cli.output.outlook import print_outlook
    from service.cli.output.progress import watched
    from service.cli.output.sequence import print_as_json, print_sequence
    from service.common.schemas import parse
    from service.solving.actions import loads_in
    from service.solving.flow.options import FlowOptions
    from service.solving.flow.schemas import Outlook
    from service.solving.launch.table import read_table_for, sequence_rows
    from service.solving.quantities import parse_duration
    from service.solving.schemas import BalanceOptions
    from service.solving.sequence_options import SequenceOptions
    from service.solving.sequence_result import NO_WALK

    options = parse(SequenceOptions, _settings(flags) | rules.settings())
    run = BalanceOptions.given(
        cycle_time=flags.cycle_time, time_limit=flags.time_limit, threads=flags.threads, seed=flags.seed
    )
    table = read_table_for(file, options, read_options(reading), flags.start)
    mix = replace(loads_in(table), flow=parse(FlowOptions, flow.settings()))
    if walk and not mix.flow.is_helped:
        raise InputError(NO_WALK, "walk")
    if run.cycle_time is not None:
        mix = replace(mix, pace=parse_duration(run.cycle_time, mix.time_unit))
    result = watched(lambda control: sequence_rows(table, mix, options, run, control))
    result = replace(result, warnings=(*table.reading.warnings, *result.warnings))
    warn(result.warnings)
    (print_as_json if as_json else print_sequence)(result, walk=walk)
    if result.outlook and not as_json:
        print_outlook(Outlook(**result.outlook), mix.time_unit)


def _settings(flags: SequenceFlags) -> dict[str, Any]:
    if flags.method not in (None, *get_args(SequenceMethod)):
        raise InputError(f"--method takes one of {', '.join(get_args(SequenceMethod))}, not '{flags.method}'")
    windows = by_name(flags.window, "--window")
    return given(
        sequence=flags.method,
        front=[model.strip() for model in flags.front.split(",")] if flags.front else None,
        window=windows.pop("*", None),
        windows=windows,
        bottleneck_tolerance=flags.bottleneck_tolerance,
    )
