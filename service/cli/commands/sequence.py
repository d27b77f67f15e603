"""`taktline sequence`: the launch order for a table of models, with no database."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from sequencing.problem import SequenceMethod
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
    pairs,
)
from service.cli.output.text import warn
from solvers.errors import InputError

commands = typer.Typer()

Repeated = list[str] | None


@dataclass(frozen=True)
class SequenceFlags:
    method: Annotated[
        str | None, flag("--method", "M", "bottleneck (default), bottleneck-greedy, overload or level.")
    ] = None
    cycle_time: Annotated[
        str | None, flag("--cycle-time", "C", "The time between launches (default: the highest weighted load).")
    ] = None
    rule: Annotated[
        Repeated, flag("--rule", "NAME=p/q", "At most p units of an option or a model in any q. Repeatable.")
    ] = None
    batch: Annotated[
        Repeated, flag("--batch", "[MODEL=]LO-HI", "Units of a model in a row, such as 2-5, 2- or -5. Repeatable.")
    ] = None
    front: Annotated[str | None, flag("--front", "M1,M2", "The models of the first units.")] = None
    window: Annotated[
        Repeated, flag("--window", "[STATION=]L", "How long an operator can stay with a unit (120%). Repeatable.")
    ] = None
    bottleneck_tolerance: Annotated[
        str | None, flag("--bottleneck-tolerance", "2%", "Stations this near to the highest load are bottlenecks.")
    ] = None
    time_limit: TimeLimit = None
    threads: Threads = None
    seed: Seed = None


@commands.command()
@flag_groups
def sequence(
    *,
    file: Annotated[Path, file_argument("A row for each model: model, demand, then a column a station or option.")],
    flags: SequenceFlags,
    walk: Annotated[bool, typer.Option("--walk", help="Add each unit's offset, idle time and overload.")] = False,
    reading: ReadFlags,
    as_json: Json = False,
) -> None:
    """Find the order in which to launch a shift's units.

    A column that a --rule names is an option, marked 1 or 0. Any other holds a station's load for each model.
    """

    from service.cli.inputs import read_options
    from service.cli.output.progress import watched
    from service.cli.output.sequence import print_as_json, print_sequence
    from service.common.schemas import parse
    from service.readers.demand.sequence_table import read_sequence_table
    from service.solving import sequencing
    from service.solving.actions import loads_in
    from service.solving.quantities import parse_duration
    from service.solving.schemas import BalanceOptions
    from service.solving.sequence_options import SequenceOptions

    options = parse(SequenceOptions, _settings(flags))
    run = BalanceOptions.given(
        cycle_time=flags.cycle_time, time_limit=flags.time_limit, threads=flags.threads, seed=flags.seed
    )
    table = read_sequence_table(file, list(options.spacing), read_options(reading))
    mix = loads_in(table)
    if run.cycle_time is not None:
        mix = replace(mix, pace=parse_duration(run.cycle_time, mix.time_unit))
    result = watched(
        lambda control: sequencing.sequence(
            mix, options, time_limit=run.time_limit, seed=run.seed, threads=run.threads, control=control
        )
    )
    result = replace(result, warnings=(*table.reading.warnings, *result.warnings))
    warn(result.warnings)
    (print_as_json if as_json else print_sequence)(result, walk=walk)


def _settings(flags: SequenceFlags) -> dict[str, Any]:
    from service.solving.quantities import parse_batch

    if flags.method not in (None, *get_args(SequenceMethod)):
        raise InputError(f"--method takes one of {', '.join(get_args(SequenceMethod))}, not '{flags.method}'")
    windows = _by_name(flags.window, "--window")
    return given(
        sequence=flags.method,
        spacing=pairs(flags.rule, "--rule"),
        batches={model: parse_batch(text) for model, text in _by_name(flags.batch, "--batch").items()},
        front=[model.strip() for model in flags.front.split(",")] if flags.front else None,
        window=windows.pop("*", None),
        windows=windows,
        bottleneck_tolerance=flags.bottleneck_tolerance,
    )


def _by_name(texts: Repeated, flag_name: str) -> dict[str, str]:
    """A value without a name is for all, under `*`."""
    return pairs((text if "=" in text else f"*={text}" for text in texts or ()), flag_name)
