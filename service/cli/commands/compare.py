"""`taktline compare`: several methods on the same problems."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from service.cli import options
from service.cli.options import TaskAndDemandFlags, flag, flag_groups, or_example, pairs
from service.cli.output.text import print_json, print_trimmed, remark, say
from service.common.errors import NoLayout

if TYPE_CHECKING:
    from service.solving.compare.design import Design

commands = typer.Typer()

_CYCLE_TIME = "C for every file, NAME=C for one file, or a percentage of a file's first. Several make a factor."
_REDRAW = "Give each replication after the first new task times, drawn from the file's."


@dataclass(frozen=True)
class CompareFlags:
    """What to run. A flag that was not given is None."""

    method: Annotated[list[str] | None, flag("--method", "NAME,...", "The methods to run (default: all that can).")] = (
        None
    )
    param: Annotated[list[str] | None, flag("--param", "NAME=VALUE", "For every method that has it.")] = None
    stations: options.Stations = None
    cycle_time: Annotated[list[str] | None, flag("--cycle-time", "C,...", _CYCLE_TIME)] = None
    operators: options.Operators = None
    parallel: options.Parallel = None
    shape: options.Shape = None
    crew: options.Crew = None
    shift_length: options.ShiftLength = None
    demand: options.Demand = None
    basis: options.Basis = None
    replications: Annotated[int, flag("--replications", "N", "Runs of each, with seeds counting up.")] = 1
    redraw: Annotated[bool, typer.Option("--redraw", help=_REDRAW)] = False
    time_limit: Annotated[float | None, flag("--time-limit", "SECONDS", "For each run (default 10).")] = None
    threads: options.Threads = None
    seed: options.Seed = None


@commands.command()
@flag_groups
def compare(
    *,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Task tables or benchmark files.")],
    flags: CompareFlags,
    reading: TaskAndDemandFlags,
    out: Annotated[Path | None, flag("--out", "FILE", "Also write a .csv, .json or .html file.")] = None,
    as_json: options.Json = False,
) -> None:
    """Run the published methods beside the default, and compare their layouts."""
    from service.cli.output.progress import watched
    from service.reports.comparison import check_path, write
    from service.solving.compare import runs as comparing

    if out:
        check_path(out)
    options.refuse_to_overwrite(out, *files, flags.demand, reading.precedence)
    design = _design([or_example(file) or file for file in files], flags, reading)
    comparison = watched(lambda control: comparing.compare(design, control)).to_dict()
    (print_json if as_json else _show)(comparison)
    for note in comparison["notes"]:
        remark(note)
    if not any(run["stations"] for run in comparison["runs"]):
        raise NoLayout("no method found a layout")
    if out:
        write(out, comparison)
        remark(f"Wrote {out}")


def _design(files: Sequence[Path], flags: CompareFlags, reading: TaskAndDemandFlags) -> "Design":
    from service.cli.inputs import demand_of, read_table
    from service.solving.compare.design import Design, Subject, cycle_times_by_file, questions
    from service.solving.schemas import BalanceOptions
    from solvers.balancer import methods_for

    names = "stations", "operators", "parallel", "shape", "crew", "shift_length", "basis", "time_limit", "threads"
    shared = {name: getattr(flags, name) for name in names}
    common = BalanceOptions.given(**shared, seed=flags.seed, parameters=pairs(flags.param, "--param"))
    named = _by_name(files)
    cycle_times = cycle_times_by_file(_listed(flags.cycle_time), named)
    subjects = []
    for name, file in named.items():
        table = read_table(file, reading)
        asked = questions(name, table, cycle_times[name], common.model_copy(update={"parameters": {}}))
        subjects.append(Subject(name, table.product, demand_of(flags.demand, table.product, table, reading), asked))
    methods = _listed(flags.method) or methods_for(common.line_kind)
    return Design(subjects, methods, common.parameters, flags.replications, flags.redraw, common.seed)


def _by_name(files: Sequence[Path]) -> dict[str, Path]:
    """A file goes by its stem, or by its path where two share a stem."""
    stems = [file.stem for file in set(files)]
    return {file.stem if stems.count(file.stem) == 1 else str(file): file for file in files}


def _listed(texts: Sequence[str] | None) -> list[str]:
    """The values of a flag that may be repeated, or take a list with commas."""
    return list(dict.fromkeys(item.strip() for text in texts or () for item in text.split(",") if item.strip()))


def _show(comparison: Any) -> None:
    from rich.table import Column, Table

    from service.reports.comparison import tables

    for place, table in enumerate(tables(comparison)):
        say(f"\n{table.title}" if place else table.title)
        first, *figures = table.headers
        columns = [Column(header, justify="right", overflow="fold") for header in figures]
        grid = Table(Column(first, no_wrap=True), *columns, box=None, pad_edge=False, collapse_padding=True)
        for row in table.rows:
            grid.add_row(*row)
        print_trimmed(grid)
        for line in table.remarks:
            say(f"  {line}")
