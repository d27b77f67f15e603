"""The order book, and how a plan serves it."""

import datetime as dt
from collections.abc import Sequence
from zoneinfo import ZoneInfo

from service.cli.output.plan import local
from service.cli.output.text import print_filled_columns, say, warn
from service.orders.schemas import OrderOut
from service.plans.lateness import span_in_words
from service.plans.schemas import BookReport
from solvers.words import counted

ROWS_SHOWN = 30


def print_book(orders: Sequence[OrderOut], zone: ZoneInfo) -> None:
    headers = ["Order", "Model", "Options", "Quantity", "Built", "Queued", "Open", "Priority"]
    rows = [
        [
            *(each.id, each.model, each.options_in_words, each.quantity, each.built, each.queued, each.open),
            *(each.priority or None, *(_time(at, zone) for at in (each.earliest, each.due, each.planned_end))),
            "late" if each.late else None,
        ]
        for each in orders
    ]
    print_filled_columns([*headers, "Earliest", "Due", "Ends", "Remark"], rows)


def print_report(report: BookReport, zone: ZoneInfo, has_plans: bool) -> None:
    if not has_plans:
        warn(report.warnings)
        say("Nothing calls for a new plan.")
    if report.unchanged:
        say(f"\nLeft as released: {counted(len(report.unchanged), 'shift')}.")
    left_open = report.left_open
    late = [
        [
            each.order,
            _time(each.due, zone),
            local(each.end, zone) + " or later" * (each.order in left_open),
            span_in_words(each.late_seconds),
            span_in_words(each.overtime_seconds) if each.overtime_seconds else "none found",
        ]
        for each in report.late_orders
    ]
    _section("will be late", ["Order", "Due", "Ends", "Late by", "Overtime"], late)
    unplaced = [
        [
            each.order,
            each.units,
            _time(each.due, zone),
            each.reason,
            span_in_words(each.overtime_seconds) if each.overtime_seconds else None,
        ]
        for each in report.unplaced_orders
    ]
    _section("will stay open", ["Order", "Units", "Due", "Why", "Overtime up to here"], unplaced)
    if not (late or unplaced):
        say("\nEvery order is planned, and none will be late.")


def _section(what: str, headers: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    if rows:
        say(f"\n{counted(len(rows), 'order')} {what}:")
        print_filled_columns(headers, rows[:ROWS_SHOWN])
    if len(rows) > ROWS_SHOWN:
        say(f"and {len(rows) - ROWS_SHOWN:,} more; --json lists all.")


def _time(instant: dt.datetime | None, zone: ZoneInfo) -> str | None:
    return local(instant, zone) if instant else None
