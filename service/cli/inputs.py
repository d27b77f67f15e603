"""From the shared flags to what the actions take. Commands import this only when they run."""

import datetime as dt
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from service.cli.options import BalanceFlags, ReadFlags, given, or_example, pairs
from service.cli.output.text import remark, warn
from service.readers.demand.read import read_demand
from service.readers.options import ReadOptions
from service.readers.results import DemandTable, TaskTable
from service.readers.tasks.read import read_tasks
from service.solving.demand import units_of
from service.solving.rules import RulesIn, read_rules
from solvers.errors import InputError
from solvers.model.product import Product

if TYPE_CHECKING:
    from service.lines.calendar import Calendar


def read_options(flags: ReadFlags) -> ReadOptions:
    fields = dict(vars(flags))
    return ReadOptions(columns=fields.pop("column") or (), **fields)


def read_table(file: Path, flags: ReadFlags) -> TaskTable:
    """Read a task table, and say in one line how it was read."""
    table = read_tasks(file, read_options(flags))
    remark(table.summary)
    warn(table.warnings)
    return table


def demand_of(text: str | None, product: Product, table: TaskTable | None, flags: ReadFlags) -> dict[str, int] | None:
    """What `--demand` gives, or else the table's own demand."""
    options = read_options(flags)
    if text is None:
        if options.demand_line is not None and not (table and table.demand):
            raise InputError("--demand-line needs a demand table with a column for the line", "demand_line")
        return dict(table.demand) if table and table.demand else None
    example = or_example(Path(text)) if text.startswith("examples") else text
    with options.for_demand() as own:
        return units_of(example, product.models, warn, own)


def read_shift_demand(
    file: str, models: Sequence[str], options: ReadOptions, line: str, known_options: Collection[str] = ()
) -> DemandTable:
    """A file for several shifts is refused, since their sum would be taken for one shift's demand."""
    table = read_demand(or_example(Path(file)) or file, models, options, line, known_options)
    warn(table.reading.warnings)
    if (shifts := len({(row.date, row.shift) for row in table.rows})) > 1:
        how = "store it with `taktline demand import`, then plan with --date and --until"
        raise InputError(f"this demand is for {shifts:,} shifts: {how}", "demand")
    return table


def shift_meant(
    demand: DemandTable, calendar: "Calendar", date: dt.date | None, shift: str | None
) -> tuple[dt.date | None, str | None]:
    """The date and shift of the flags, or else those of a file for one shift."""
    row, file = demand.rows[0], demand.reading.file
    if date and row.date not in (None, date):
        warn([f"the demand in {file} is for {row.date}, but is taken for {date}, as --date says"])
    if shift and row.shift and row.shift.casefold() != shift.casefold():
        warn([f"the demand in {file} is for shift {row.shift}, but is taken for shift {shift}, as --shift says"])
    own_date, own_shift = None if date else row.date, None if shift else row.shift
    if not (own_date or own_shift):
        return date, shift
    day = date or own_date or calendar.today()
    if own_shift:
        names = [each.name for each in calendar.shifts_on(day)]
        spelled = (name for name in names if name.casefold() == own_shift.casefold())
        shift = own_shift if own_shift in names else next(spelled, own_shift)
    try:
        name = calendar.shift(day, shift).name
    except InputError as error:
        raise InputError(f"the demand in {file}: {error}; choose another with --date or --shift", "demand") from None
    remark(f"The demand in {file} is taken for shift {name} on {day}.")
    return day, shift


def balance_fields(flags: BalanceFlags) -> dict[str, Any]:
    """The flags that were given, as fields of `BalanceOptions`. Rules are not among them: see `rules_of`."""
    fields = {name: value for name, value in vars(flags).items() if name not in ("param", "copies", "rules")}
    return given(
        **fields, parameters=pairs(flags.param, "--param") or None, copies=pairs(flags.copies, "--copies") or None
    )


def rules_of(flags: BalanceFlags) -> RulesIn | None:
    return None if flags.rules is None else read_rules(flags.rules)
