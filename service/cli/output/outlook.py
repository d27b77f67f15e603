"""A shift's outlook as a report for people."""

from service.cli.output.text import print_table, say
from service.solving.flow import wording
from service.solving.flow.schemas import Outlook
from solvers.model.times import TimeUnit

STATIONS_SHOWN = 30


def print_outlook(outlook: Outlook, unit: TimeUnit) -> None:
    for line in (*wording.finish(outlook, unit), *filter(None, [wording.if_stopped(outlook, unit)])):
        say(line)
    if not outlook.is_helped:
        _print_shares(outlook)
    for line in wording.advice(outlook, unit):
        say(line)


def _print_shares(outlook: Outlook) -> None:
    """Of a long line, the stations that hold it up most."""
    worst = {each.station for each in sorted(outlook.stations, key=lambda each: -each.holds_up)[:STATIONS_SHOWN]}
    rows = [
        (each.station, *(round(100 * share, 1) for share in (each.working, each.blocked, each.starved, each.holds_up)))
        for each in outlook.stations
        if each.station in worst
    ]
    say()
    print_table(["Station", "Working (%)", "Blocked (%)", "Starved (%)", "Holds up (% of units)"], rows)
    if rest := len(outlook.stations) - len(rows):
        say(f"  and {rest:,} more; --json lists them all.")
    say()
