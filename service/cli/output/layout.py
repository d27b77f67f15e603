"""A layout as a report for people. It is drawn from the JSON form, so that a stored plan prints as a new one does."""

import sys
from collections.abc import Iterator, Mapping, Sequence

from rich.table import Table
from rich.text import Text

from service.cli.output.text import print_table, print_trimmed, printable, say
from service.reports.listings import verdict
from service.reports.stacks import Document, bottlenecks
from solvers.model.times import MICROS
from solvers.words import counted, plain

BAR_WIDTH = 20
TASKS_WIDTH = 48
MARGINS_SHOWN = 8
METRIC_NAMES = {
    "ssal": "SSAL",
    "smoothness_index": "smoothness index",
    "mad": "MAD",
    "system_loss": "system loss",
    "relatedness": "relatedness",
}


def print_result(result: Document) -> None:
    """The headline, whether it is proved, a load bar for each station, and the figures."""
    if not result["stations"]:
        say(_no_layout(result))
        return
    print_trimmed(Text(_headline(result), style="bold"))
    for line in _proof(result):
        say(line)
    say()
    print_trimmed(_stations(result))
    say()
    say(_figures(result))
    # With neither a demand nor a given cycle time, there is nothing for a margin to be measured against.
    if len(result.get("margins") or ()) > 1 and (_has_demand(result) or result["objective"] != "cycle_time"):
        say()
        _print_margins(result)
    if len(result.get("alternatives") or ()) > 1:
        say()
        _print_alternatives(result["alternatives"])


def _no_layout(result: Document) -> str:
    verdict = "No layout exists (infeasible)." if result["status"] == "infeasible" else "No layout was found."
    return f"{verdict}\n{result['reason']}" if result.get("reason") else verdict


def _headline(result: Document) -> str:
    stations, efficiency = counted(len(result["stations"]), "station"), result["metrics"].get("line_efficiency")
    headline = f"Cycle time {plain(result['cycle_time'])} {result['time_unit']} on {stations}"
    return headline if efficiency is None else f"{headline}, line efficiency {efficiency:.1f}%"


def _proof(result: Document) -> Iterator[str]:
    if result["origin"] != "solved":
        yield verdict(result)
        return
    yield f"{verdict(result)} ({result['method']}, {result['basis']} times, {result['solve_seconds']:.2f} s)"
    tolerance = result.get("tolerance")
    if tolerance and tolerance["spent"]:
        bought = ", ".join(
            f"{METRIC_NAMES.get(name, name)} from {_figure(before)} to {_figure(tolerance['after'][name])}"
            for name, before in tolerance["before"].items()
            if before != tolerance["after"][name]
        )
        yield (
            f"Smoothing spent {plain(tolerance['spent'])}% of the cycle time ({plain(tolerance['allowed'])}% allowed)"
            f" to take {bought}. --tolerance 0 spends none."
        )


def _stations(result: Document) -> Table:
    stations, hours = result["stations"], _hours(result)
    marked, decimals = bottlenecks(result), _decimals(stations)
    table = Table(box=None, pad_edge=False)
    table.add_column("Station", no_wrap=True)
    table.add_column(no_wrap=True)
    for header in (f"Load ({result['time_unit']})", "Utilisation", *(["Hours"] if hours else [])):
        table.add_column(header, justify="right", no_wrap=True)
    table.add_column("Tasks", overflow="fold", max_width=TASKS_WIDTH)
    for index, station in enumerate(stations):
        bottleneck = station["code"] in marked
        table.add_row(
            printable(station["code"]) + (" *" if bottleneck else ""),
            _bar(station["utilisation"], bottleneck),
            f"{station['load']:,.{decimals}f}",
            f"{station['utilisation']:.1f}%",
            *([f"{hours[index]:,.2f}"] if hours else []),
            printable(", ".join(station["tasks"])) or "(none)",
        )
    return table


def _decimals(stations: Sequence[Document]) -> int:
    return max(len(plain(station["load"]).partition(".")[2]) for station in stations)


def _has_demand(result: Document) -> bool:
    return "sequence" in result or set(result["demand"].values()) != {1}


def _hours(result: Document) -> list[float]:
    """Each station's work over the whole demand; nothing where no demand was given."""
    demand = result["demand"]
    if not _has_demand(result):
        return []
    hours_a_unit = MICROS[result["time_unit"]] / MICROS["h"]
    loads = (station["model_loads"] for station in result["stations"])
    return [hours_a_unit * sum(load[model] * units for model, units in demand.items()) for load in loads]


def _bar(utilisation: float, bottleneck: bool) -> Text:
    full, empty = "█░" if (sys.stdout.encoding or "").lower().startswith("utf") else "#."
    filled = min(BAR_WIDTH, round(utilisation * BAR_WIDTH / 100))
    return Text.assemble((full * filled, "yellow" if bottleneck else "blue"), (empty * (BAR_WIDTH - filled), "dim"))


def _figure(value: float | None) -> str:
    return "none" if value is None else plain(value)


def _figures(result: Document) -> str:
    metrics = result["metrics"]
    shown = [f"{label} {plain(metrics[name])}" for name, label in METRIC_NAMES.items() if metrics.get(name) is not None]
    smoothing = {"optimal": " Smoothing is optimal.", "feasible": " Smoothing is the best found."}
    return f"* bottleneck\n{', '.join(shown)}.{smoothing.get(result['smoothing_status'], '')}"


def _print_margins(result: Document) -> None:
    margins = result["margins"]
    name = "cycle time" if margins[0]["limit"] == result["cycle_time"] else "takt"
    limit = f"the {name} of {plain(margins[0]['limit'])} {result['time_unit']}"
    tight = sorted((margin for margin in margins if margin["station"]), key=lambda margin: margin["rise"])
    if not tight:
        say(f"Margin: no mix of the models takes a station past {limit}.")
    elif _highest_load(result) > margins[0]["limit"]:
        say(f"No margin: with this mix {tight[0]['station']} is already past {limit}.")
    else:
        say(f"Margin: how far a model's share can rise before a station passes {limit}")
        rows = [
            (each["model"], round(each["share"], 1), round(each["max_share"], 1), each["station"]) for each in tight
        ]
        print_table(["Model", "Share %", "Up to %", "Station"], rows[:MARGINS_SHOWN])
        if rest := len(margins) - len(rows[:MARGINS_SHOWN]):
            how = "at least as far" if len(tight) > MARGINS_SHOWN else "freely"
            say(f"{counted(rest, 'other model')} can rise {how}.")


def _highest_load(result: Document) -> float:
    return max(float(station["load"]) for station in result["stations"])


def _print_alternatives(layouts: Sequence[Document]) -> None:
    first = _places(layouts[0])
    rows = [
        [rank, layout["cycle_time"], *(layout["metrics"].get(name) for name in METRIC_NAMES), _changes(first, layout)]
        for rank, layout in enumerate(layouts, 1)
    ]
    print_table(["Alternative", "cycle time", *METRIC_NAMES.values(), "Against the first"], rows)


def _places(layout: Document) -> dict[str, str]:
    return {task: station["code"] for station in layout["stations"] for task in station["tasks"]}


def _changes(first: Mapping[str, str], layout: Document, most: int = 6) -> str:
    moved = [f"{task} at {code}" for task, code in _places(layout).items() if first[task] != code]
    return ", ".join(moved[:most]) + (f" and {len(moved) - most:,} more" if len(moved) > most else "")
