"""Arguments and flags that several commands share."""

import functools
import inspect
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from service.common.installation import shipped
from solvers.errors import InputError


def flag(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, show_default=False)


def or_example(path: Path | None) -> Path | None:
    """`examples/NAME` is the shipped example where there is no such file here."""
    if path is not None and path.parent == Path("examples") and not path.exists():
        example = shipped("examples") / path.name
        if example.is_file():
            return example
    return path


def file_argument(help: str) -> Any:
    return typer.Argument(metavar="FILE", help=help, callback=or_example, show_default=False)


def file_flag(name: str, help: str) -> Any:
    return typer.Option(name, metavar="FILE", help=help, callback=or_example, show_default=False)


_TASK_TABLE = "A task table (CSV, Excel, ODS, JSON) or a benchmark file (.alb, .IN2)."

File = Annotated[Path, file_argument(_TASK_TABLE)]
OptionalFile = Annotated[Path | None, file_argument(_TASK_TABLE)]
LineCode = Annotated[str, typer.Argument(metavar="LINE", help="The line's code.", show_default=False)]
Version = Annotated[int, typer.Argument(metavar="VERSION", help="The plan's version.", show_default=False)]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Archived = Annotated[bool, typer.Option("--archived", help="List the archived ones.")]
FirstDate = Annotated[str | None, flag("--from", "YYYY-MM-DD", "The first date.")]
LastDate = Annotated[str | None, flag("--to", "YYYY-MM-DD", "The last date, which is included.")]
Out = Annotated[Path | None, flag("--out", "FILE", "Also write the result to a .xlsx, .csv, .json or .html file.")]
Demand = Annotated[
    str | None, flag("--demand", "M1=20,M2=30|FILE", "Units of each model. For a single model a number is enough.")
]
Stations = Annotated[
    str | None, flag("--stations", "N|LO-HI", "Find the least cycle time on N stations, or least idle time in a range.")
]
CycleTime = Annotated[
    str | None, flag("--cycle-time", "C", "Find the fewest stations for this cycle time, in the table's unit.")
]
Operators = Annotated[int | None, flag("--operators", "N", "Find the least cycle time for N people.")]
Parallel = Annotated[
    int | None, flag("--parallel", "K", "Let a station have up to K copies, which take the units in turn.")
]
FixedCopies = Annotated[list[str] | None, flag("--copies", "STATION=K", "Fix a station's copies. Repeatable.")]
Shape = Annotated[str | None, flag("--shape", "SHAPE", "straight (default), u, or two-sided by the tasks' side.")]
Crew = Annotated[int | None, flag("--crew", "K", "Let up to K operators work on the same unit at a station.")]
ShiftLength = Annotated[
    str | None, flag("--shift-length", "8h", "Without stations or a cycle time, meet the demand in this time.")
]
Basis = Annotated[str | None, flag("--basis", "B", "A task's time over the models: weighted (default), peak or mean.")]
TimeLimit = Annotated[float | None, flag("--time-limit", "SECONDS", "Return the best answer by then (default 10).")]
Threads = Annotated[int | None, flag("--threads", "N", "Threads to search on (default: one a core).")]
Seed = Annotated[int | None, flag("--seed", "N", "Seed of the random choices (default 0).")]
Sheet = Annotated[list[str] | None, flag("--sheet", "NAME", "The sheet to read. Repeat it to join sheets as models.")]
DemandLine = Annotated[
    str | None, flag("--demand-line", "NAME", "Whose rows to read, where the demand is for several lines or teams.")
]

_PRECEDENCE = "Keep the order of the rows, follow a sequence column, allow any order, or read a second file."
_SMOOTH = "ssal (default), smoothness, mad, system-loss, relatedness, a weighted sum (ssal=1,relatedness=0.5) or none."


@dataclass(frozen=True)
class ReadFlags:
    """What overrules the reader's guesses."""

    sheet: Sheet = None
    column: Annotated[list[str] | None, flag("--column", "ROLE=HEADER", "What a column holds. Repeatable.")] = None
    time_unit: Annotated[str | None, flag("--time-unit", "U", "The table's unit: s, min, h, cmin, tmu or dmh.")] = None
    decimal: Annotated[str | None, flag("--decimal", ".|,", "The decimal mark.")] = None
    encoding: Annotated[str | None, flag("--encoding", "NAME", "The encoding of a text file.")] = None
    date_order: Annotated[str | None, flag("--date-order", "dmy|mdy", "How to read a date such as 03/04.")] = None
    header_row: Annotated[int | None, flag("--header-row", "N", "The row of the header, or 0 for none.")] = None


@dataclass(frozen=True)
class TaskFlags(ReadFlags):
    """The same for a task table."""

    precedence: Annotated[str | None, flag("--precedence", "rows|sequence|none|FILE", _PRECEDENCE)] = None


@dataclass(frozen=True)
class TaskAndDemandFlags(TaskFlags):
    demand_line: DemandLine = None


@dataclass(frozen=True)
class DemandFlags(ReadFlags):
    demand_line: DemandLine = None


@dataclass(frozen=True)
class BalanceFlags:
    """What to solve and how. A flag that was not given is None."""

    stations: Stations = None
    cycle_time: CycleTime = None
    operators: Operators = None
    parallel: Parallel = None
    copies: FixedCopies = None
    shape: Shape = None
    crew: Crew = None
    shift_length: ShiftLength = None
    method: Annotated[str | None, flag("--method", "NAME", "two-stage (default) or a published method.")] = None
    param: Annotated[list[str] | None, flag("--param", "NAME=VALUE", "A parameter of the method. Repeatable.")] = None
    basis: Basis = None
    smooth: Annotated[str | None, flag("--smooth", "S", f"What stage 2 evens out: {_SMOOTH}")] = None
    tolerance: Annotated[str | None, flag("--tolerance", "0.5%", "Cycle time that stage 2 may spend.")] = None
    alternatives: Annotated[int | None, flag("--alternatives", "K", "List the K best layouts.")] = None
    rules: Annotated[Path | None, file_flag("--rules", "Plant rules, as JSON or TOML.")] = None
    max_moves: Annotated[int | None, flag("--max-moves", "K", "With --from, move at most K tasks.")] = None
    time_limit: TimeLimit = None
    threads: Threads = None
    seed: Seed = None


def flag_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take a dataclass of flags as one parameter."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)}
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}
    flat = [p for name in own for p in (members[name].values() if name in groups else [own[name]])]

    @functools.wraps(command)
    def with_groups(**values: Any) -> None:
        grouped = {name: group(**{key: values.pop(key) for key in members[name]}) for name, group in groups.items()}
        command(**values, **grouped)

    signature = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in flat])
    with_groups.__signature__ = signature  # type: ignore[attr-defined]
    with_groups.__annotations__ = {p.name: p.annotation for p in flat}
    return with_groups


def refuse_to_overwrite(out: Path | None, *inputs: Path | str | None) -> None:
    """A slip of the shell's completion must not cost someone their time study."""
    for name in inputs:
        with suppress(OSError):  # one of the two is no file
            if out and name and out.samefile(name):
                raise InputError(f"--out would overwrite {out}, which this command reads")


def given(**values: Any) -> dict[str, Any]:
    """The flags that were given, so that the others keep the defaults of their schema."""
    return {name: value for name, value in values.items() if value is not None}


def pairs(texts: Iterable[str] | None, flag_name: str) -> dict[str, str]:
    """The values of a repeatable NAME=VALUE flag."""
    found = {}
    for text in texts or ():
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise InputError(f"{flag_name} takes a name and a value joined by '=', not '{text}'")
        if name in found:
            raise InputError(f"{flag_name} gives '{name}' twice")
        found[name] = value
    return found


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
    from_orders: Annotated[bool, typer.Option("--from-orders", help="Fill the shifts from the order book.")] = False
    fill: Annotated[str | None, flag("--fill", "level|early", "Spread the orders (default), or build them early.")] = (
        None
    )
    rebalance: Annotated[bool, typer.Option("--rebalance", help="Rebalance, and do not keep the standing layout.")] = (
        False
    )
    pin: Pin = None
    pace: Annotated[str | None, flag("--pace", "takt|T", "The launch interval (default: the cycle time).")] = None
    frozen: Annotated[int | None, flag("--frozen", "N", "In mid-shift, keep the next N units (default 5).")] = None
    hold: Annotated[list[str] | None, flag("--hold", "MODEL", "Launch this model last. Repeatable.")] = None
    hold_until: Annotated[
        list[str] | None, flag("--hold-until", "MODEL=TIME", "Launch this model no sooner, as in M2=10:30. Repeatable.")
    ] = None
    carry: Annotated[bool, typer.Option("--carry", help="Add the units that earlier shifts did not start.")] = False
    restart: Annotated[str | None, flag("--restart", "TIME", "When the line starts again: 14:30, or an instant.")] = (
        None
    )
    front: Annotated[str | None, flag("--front", "M1,M2", "The models of the first units that can be changed.")] = None
    note: Note = None
    release: Annotated[bool, typer.Option("--release", help="Release the plan as it is stored.")] = False
