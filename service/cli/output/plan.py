"""A plan as a report for people, and a range of plans as a table."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from zoneinfo import ZoneInfo

from service.cli.output.layout import print_layout
from service.cli.output.sequence import print_sequence
from service.cli.output.text import print_table, say, warn
from service.plans.view import PlanView
from solvers.model.placement import Move
from solvers.model.times import MICROS
from solvers.words import counted, plain

MOVES_SHOWN = 20
WARNINGS_SHOWN = 5


def print_plan(plan: PlanView) -> None:
    warn(plan.warnings)
    say(f"Line {plan.line}, version {plan.version} ({plan.state}): shift {plan.shift} of {plan.date}")
    if plan.note:
        say(plan.note)
    say()
    print_layout(plan)
    for line in _origin(plan):
        say(line)
    say()
    print_sequence(plan.order)
    say()
    for line in _shift(plan):
        say(line)


def print_range(plans: Sequence[PlanView]) -> None:
    """The layout once, as the fullest shift loads it, then a row for each shift."""
    warn(_range_warnings(plans))
    first, last, fullest = plans[0], plans[-1], max(plans, key=lambda plan: plan.units)
    versions = f"versions {first.version} to {last.version}" if first is not last else f"version {first.version}"
    dates = f"from {first.date} to {last.date}" if first.date != last.date else f"on {first.date}"
    say(f"Line {first.line}, {versions} ({first.state}): {counted(len(plans), 'shift')} {dates}")
    say(f"The layout, with the mix of shift {fullest.shift} of {fullest.date}:\n")
    print_layout(fullest)
    say()
    unit = first.time_unit
    headers = ["Version", "Date", "Shift", "Units", f"Cycle time ({unit})", f"Takt ({unit})", "Fit"]
    keys = ("version", "date", "shift", "units", "cycle_time", "takt")
    print_table(headers, [[*(getattr(plan, key) for key in keys), _verdict(plan)] for plan in plans])


def _range_warnings(plans: Sequence[PlanView]) -> Iterator[str]:
    counts = Counter(warning for plan in plans for warning in plan.warnings)
    yield from (warning for warning, count in counts.items() if count == len(plans))
    own = [f"version {plan.version}: {w}" for plan in plans for w in plan.warnings if counts[w] < len(plans)]
    yield from own[:WARNINGS_SHOWN]
    if len(own) > WARNINGS_SHOWN:
        yield f"{len(own) - WARNINGS_SHOWN:,} more are stored with the plans."


def _origin(plan: PlanView) -> Iterator[str]:
    kept, unit = plan.kept, plan.time_unit
    if kept:
        needs = f"this mix needs {plain(kept.needed_cycle_time)} {unit} on it"
        yield f"The layout is that of version {kept.version}; {needs}. {plan.gain_in_words}".strip()
    if plan.moves is not None:
        against = f" against version {plan.based_on}" if plan.based_on else ""
        listed = f": {_moves(plan.moves)}" if plan.moves else ""
        yield f"{counted(len(plan.moves), 'move')}{against}{listed}."


def _moves(moves: Sequence[Move]) -> str:
    shown = ", ".join(f"task {move.task} {move_text(move.source, move.target)}" for move in moves[:MOVES_SHOWN])
    return shown + (f" and {len(moves) - MOVES_SHOWN:,} more" if len(moves) > MOVES_SHOWN else "")


def move_text(source: str | None, target: str | None) -> str:
    if source and target:
        return f"from {source} to {target}"
    return f"new at {target}" if target else f"removed from {source}"


def _shift(plan: PlanView) -> Iterator[str]:
    fit, unit, zone = plan.fit, plan.time_unit, plan.zone
    yield (
        f"{counted(plan.units, 'unit')} at a pace of {plain(plan.pace)} {unit} take "
        f"{_hours(fit.time_needed, plan)} ({_hours(fit.time_with_fill, plan)} with the line's fill), "
        f"from {local(plan.planned_start, zone)} to {local(plan.planned_end, zone)} {zone}."
    )
    working = f"{_hours(fit.working_time, plan)} of working time, a takt of {plain(plan.takt)} {unit}"
    if fit.time_left is not None:
        working += f"; {_hours(fit.time_left, plan)} are left at the next launch"
    yield f"The shift has {working}. The demand {_verdict(plan)}."


def _verdict(plan: PlanView) -> str:
    fit = plan.fit
    if fit.fits:
        return f"fits, with {_hours(fit.time_to_spare, plan)} to spare"
    stations = f", or {fit.staff_needed} at the takt" if fit.staff_needed else ""
    return f"is {counted(fit.units_over, 'unit')} over: it needs {_hours(fit.overtime, plan)} of overtime{stations}"


def _hours(time: float, plan: PlanView) -> str:
    hours = time * MICROS[plan.time_unit] / MICROS["h"]
    return f"{hours:,.2f} h" if hours >= 0.1 or not hours else f"{plain(hours * 3600)} s"


def local(instant: dt.datetime, zone: ZoneInfo, seconds: bool = False) -> str:
    return instant.astimezone(zone).strftime("%Y-%m-%d %H:%M:%S" if seconds else "%Y-%m-%d %H:%M")
