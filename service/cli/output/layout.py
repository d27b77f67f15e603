"""A layout as a report for people: a new result and a stored plan print alike."""

import sys
from collections.abc import Iterator, Sequence

from rich.table import Table
from rich.text import Text

from service.cli.output.text import print_table, print_trimmed, printable, say
from service.solving.labels import in_sentence
from service.solving.view import LayoutView, machines_in_words, staffing_in_words, view_of_result
from solvers.model.options import OBJECTIVES
from solvers.model.times import MICROS
from solvers.result import Layout, Result
from solvers.words import counted, plain, some_of

BAR_WIDTH = 20
TASKS_WIDTH = 48
MARGINS_SHOWN = 8
SMOOTHING_METRICS = tuple(OBJECTIVES.values())


def print_result(result: Result) -> None:
    if result.layout:
        print_layout(view_of_result(result))
        return
    say("No layout exists (infeasible)." if result.status == "infeasible" else "No layout was found.")
    if result.reason:
        say(result.reason)


def print_layout(result: LayoutView) -> None:
    """The headline, whether it is proved, a load bar for each station, and the figures."""
    print_trimmed(Text(_headline(result), style="bold"))
    for line in _proof(result):
        say(line)
    say()
    print_trimmed(_stations(result))
    say()
    say(_figures(result))
    _print_waits(result)
    if result.machines:
        say(f"Machines: {machines_in_words(result)}.")
    # With neither a demand nor a given cycle time, there is nothing for a margin to be measured against.
    if len(result.margins) > 1 and (result.has_demand or result.objective != "cycle_time"):
        say()
        _print_margins(result)
    if len(result.alternatives) > 1:
        say()
        _print_alternatives(result.alternatives)


def _headline(result: LayoutView) -> str:
    stations, efficiency = staffing_in_words(result), result.metrics.get("line_efficiency")
    headline = f"Cycle time {plain(result.cycle_time)} {result.time_unit} on {stations}"
    return headline if efficiency is None else f"{headline}, line efficiency {efficiency:.1f}%"


def _proof(result: LayoutView) -> Iterator[str]:
    if result.origin != "solved":
        yield result.verdict.sentence
        return
    yield f"{result.verdict.sentence} ({result.method}, {result.basis} times, {result.solve_seconds:.2f} s)"
    tolerance = result.tolerance
    if tolerance and tolerance.spent:
        bought = ", ".join(
            f"{in_sentence(name)} from {_figure(before)} to {_figure(tolerance.after[name])}"
            for name, before in tolerance.before.items()
            if before != tolerance.after[name]
        )
        yield (
            f"Smoothing spent {plain(tolerance.spent)}% of the cycle time ({plain(tolerance.allowed)}% allowed)"
            f" to take {bought}. --tolerance 0 spends none."
        )


def _stations(result: LayoutView) -> Table:
    rows, copied, shared, unit = result.work_rows, result.has_copies, result.is_shared, result.time_unit
    decimals = max(len(plain(time).partition(".")[2]) for row in rows for time in (row.load, row.finish or 0))
    table = Table(box=None, pad_edge=False)
    table.add_column("Operator" if shared else "Station", no_wrap=True)
    table.add_column(no_wrap=True)
    timed = [f"Load ({unit})", *["Done after"] * shared]
    for header in (*["Copies"] * copied, *timed, "Utilisation", *["Hours"] * result.has_demand):
        table.add_column(header, justify="right", no_wrap=True)
    if result.machines:
        table.add_column("Machines", overflow="fold")
    table.add_column("Tasks", overflow="fold", max_width=TASKS_WIDTH)
    for row in rows:
        bottleneck = row.station.code in result.bottlenecks
        table.add_row(
            printable(row.code) + (" *" if bottleneck else ""),
            _bar(row.utilisation, bottleneck, BAR_WIDTH // 2 if copied or shared or result.machines else BAR_WIDTH),
            *[str(row.station.copies)] * copied,
            f"{row.load:,.{decimals}f}",
            *[f"{row.finish or 0:,.{decimals}f}"] * shared,
            f"{row.utilisation:.1f}%",
            *[f"{row.shift_time * MICROS[unit] / MICROS['h']:,.2f}"] * result.has_demand,
            *([printable(", ".join(row.machines))] if result.machines else []),
            printable(row.tasks_in_words) or "(none)",
        )
    return table


def _print_waits(result: LayoutView) -> None:
    """Who waits for whom, and the models that a crew does not finish within the cycle."""
    hands, unit = result.layout.placement.operator_of, result.time_unit
    waits = [
        f"{each.code} before {task} for {other} by {hands[other]}"
        for station in result.stations
        for each in station.operators
        for task, other in (each.waits_for or {}).items()
    ]
    late = [
        f"{model} at {station.code} after {plain(time)} {unit}"
        for station in result.stations
        for model, time in (station.model_finish or {}).items()
        if time > result.cycle_time * (1 + 1e-9) and result.demand[model] and len(result.demand) > 1
    ]
    for title, found in (("Waits", waits), ("Models that end past the cycle time", late)):
        if found:
            say(f"{title}: {some_of(found)}.")


def _bar(utilisation: float, bottleneck: bool, width: int) -> Text:
    full, empty = "█░" if (sys.stdout.encoding or "").lower().startswith("utf") else "#."
    filled = min(width, round(utilisation * width / 100))
    return Text.assemble((full * filled, "yellow" if bottleneck else "blue"), (empty * (width - filled), "dim"))


def _figure(value: float | None) -> str:
    return "none" if value is None else plain(value)


def _figures(result: LayoutView) -> str:
    metrics = result.metrics
    shown = [
        f"{in_sentence(name)} {plain(value)}"
        for name in ("copied_tasks", *SMOOTHING_METRICS)
        if (value := metrics.get(name)) is not None
    ]
    smoothing = {"optimal": " Smoothing is optimal.", "feasible": " Smoothing is the best found."}
    return f"* bottleneck\n{', '.join(shown)}.{smoothing.get(result.smoothing_status or '', '')}"


def _print_margins(result: LayoutView) -> None:
    margins = result.margins
    name = "cycle time" if margins[0].limit == result.cycle_time else "takt"
    limit = f"the {name} of {plain(margins[0].limit)} {result.time_unit}"
    tight = sorted((margin for margin in margins if margin.station), key=lambda margin: margin.rise)
    if not tight:
        say(f"Margin: no mix of the models takes a station past {limit}.")
    elif max(station.share for station in result.stations) > margins[0].limit:
        say(f"No margin: with this mix {tight[0].station} is already past {limit}.")
    else:
        say(f"Margin: how far a model's share can rise before a station passes {limit}")
        rows = [(each.model, round(each.share, 1), round(each.max_share, 1), each.station) for each in tight]
        print_table(["Model", "Share %", "Up to %", "Station"], rows[:MARGINS_SHOWN])
        if rest := len(margins) - len(rows[:MARGINS_SHOWN]):
            how = "at least as far" if len(tight) > MARGINS_SHOWN else "freely"
            say(f"{counted(rest, 'other model')} can rise {how}.")


def _print_alternatives(layouts: Sequence[Layout]) -> None:
    rows = [
        [
            rank,
            layout.cycle_time,
            *(layout.metrics.get(name) for name in SMOOTHING_METRICS),
            _changes(layouts[0], layout),
        ]
        for rank, layout in enumerate(layouts, 1)
    ]
    print_table(["Alternative", "cycle time", *map(in_sentence, SMOOTHING_METRICS), "Against the first"], rows)


def _changes(first: Layout, layout: Layout, most: int = 6) -> str:
    moved = [f"{move.task} at {move.source}" for move in layout.placement.moves_to(first.placement)]
    return ", ".join(moved[:most]) + (f" and {len(moved) - most:,} more" if len(moved) > most else "")
