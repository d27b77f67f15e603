"""The history of plans, for people."""

from collections.abc import Sequence
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from service.cli.output.plan import local, move_text
from service.cli.output.text import print_filled_columns, print_table, remark, say
from service.common.db.paging import Page
from service.plans.history.diff import Diff
from service.plans.launches import Launch, WalkStep
from service.plans.remedies.schemas import Remedy
from service.plans.schemas import CheckedMove, PlanSummary
from service.solving.labels import label
from solvers.words import counted, plain


def print_history(page: Page[PlanSummary]) -> None:
    if not page.items:
        say("No plans.")
        return
    headers = ["Line", "Version", "State", "Date", "Shift", "Units", "Fits", "Stations", "Operators", "Cycle time"]
    rows = [
        [
            *(plan.line, plan.version, plan.state, plan.date, plan.shift, plan.units, "yes" if plan.fits else "no"),
            *(plan.station_count, plan.operators, f"{plain(plan.cycle_time)} {plan.time_unit}"),
            *(f"{plan.metrics['line_efficiency']:.1f}%", plan.metrics["ssal"], plan.origin, plan.created_by, plan.note),
        ]
        for plan in page.items
    ]
    print_table([*headers, "Efficiency", "SSAL", "Layout", "By", "Note"], rows)
    _more(page.next)


def _more(cursor: str | None) -> None:
    if cursor:
        remark(f"There are more: add --cursor {cursor}")


def print_records(records: Sequence[BaseModel], nothing: str) -> None:
    """A column for each field."""
    if not records:
        say(nothing)
        return
    headers = [label(name) for name in type(records[0]).model_fields]
    print_table(headers, [list(dict(record).values()) for record in records])


def print_remedies(remedies: Sequence[Remedy], fits: bool) -> None:
    if not remedies:
        say("The demand fits." if fits else "Nothing that was tried makes it fit. Lower the demand, or add a shift.")
    for remedy in remedies:
        count = "" if remedy.count is None else f"={remedy.count}"
        say(f"{remedy.title} (--take {remedy.kind}{count})\n  {remedy.effect}")


def print_diff(diff: Diff) -> None:
    say(f"Line {diff.line}, from version {diff.against} to {diff.version}; times in {diff.time_unit}")
    figures = {name: each for name, each in diff.metrics.items() if each.before != each.after}
    sections: dict[tuple[str, ...], list[Sequence[object]]] = {
        ("Task", "Move"): [(move.task, move_text(move.source, move.target)) for move in diff.moves],
        ("Station", "Operators before", "After"): [(each.station, each.before, each.after) for each in diff.restaffed],
        ("Task", "Model", "Time before", "After"): [(c.task, c.model, c.before, c.after) for c in diff.times],
        ("Model", "Units before", "After"): [(each.model, each.before, each.after) for each in diff.demand],
        ("Figure", "Before", "After", "Change"): [(label(n), c.before, c.after, c.change) for n, c in figures.items()],
    }
    for headers, rows in sections.items():
        if rows:
            say()
            print_table(headers, rows)
    say()
    say(f"{counted(len(diff.moves), 'task')} moved, {counted(diff.times_changed, 'time')} changed.")
    named = {"Stations added": diff.stations_added, "Stations removed": diff.stations_removed}
    for title, names in (named | {"Line settings changed": diff.settings}).items():
        if names:
            say(f"{title}: {', '.join(names)}.")
    changed, first = counted(diff.sequence.positions_changed, "position"), diff.sequence.first_change
    say(f"The sequence differs at {changed}, from position {first}." if first else "The sequence is the same.")


def print_launches(launches: Sequence[Launch], zone: ZoneInfo) -> None:
    rows = [
        (
            each.position,
            each.model,
            each.order,
            *(local(at, zone, seconds=True) for at in (each.planned_start, each.planned_end)),
        )
        for each in launches
    ]
    print_filled_columns(["Position", "Model", "Order", f"Start ({zone})", "End"], rows)


def print_walk(page: Page[WalkStep], unit: str) -> None:
    if not page.items:
        say("Nothing to show.")
        return
    rows = [
        (step.position, step.model, visit.operator, visit.offset, visit.idle, visit.overload)
        for step in page.items
        for visit in step.stations
    ]
    print_table(
        ["Position", "Model", "Station", *(f"{name} ({unit})" for name in ("Offset", "Idle", "Overload"))], rows
    )
    _more(page.next)


def print_checked_move(checked: CheckedMove) -> None:
    task = checked.task
    if checked.source != checked.target:
        verdict = "breaks nothing" if checked.valid else "is refused"
        say(f"Task {task} {move_text(checked.source, checked.target)} {verdict}.")
    for violation in checked.violations:
        say(f"  {violation.message}")
    say(f"Task {task} may be at: {', '.join(checked.may_take) or 'no station, as the others stand'}.\n")
    rows = [(each.code, each.copies, each.load, f"{each.utilisation:.1f}%") for each in checked.stations]
    crews = [(each.code, each.load, each.finish) for at in checked.stations for each in at.operators if each.starts]
    if crews:
        print_table(["Operator", "Load", "Done after"], crews)
    else:
        print_table(["Station", "Copies", "Load", "Utilisation"], rows)
    metrics = checked.metrics
    efficiency = f"line efficiency {metrics['line_efficiency']:.1f}%"
    say(f"\nCycle time {plain(checked.cycle_time)}, {efficiency}, SSAL {plain(metrics['ssal'] or 0)}.")
