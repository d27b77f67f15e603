"""A launch order as a report for people. It is drawn from the JSON form, which a plan shares."""

import json
import textwrap
from collections.abc import Iterator, Mapping
from itertools import groupby, islice
from typing import Any

import typer

from service.cli.output.text import print_json, print_table, say
from service.solving.sequence_result import most_help, walk_through
from solvers.words import counted, plain

Document = Mapping[str, Any]

RUNS_SHOWN = 240
VIOLATIONS_SHOWN = 10
HELP_SHOWN = 5
STATIONS_NAMED = 8
WIDTH = 100
CRITERIA = {
    "violations": "violations",
    "level_rule": "departure from the level rule",
    "bottleneck_deviation": "bottleneck deviation",
    "level_deviation": "level deviation",
    "work_overload": "work overload",
}


def print_sequence(plan: Document, walk: bool = False) -> None:
    for line in (*_order(plan), _figures(plan), _proof(plan), *_violations(plan)):
        say(line)
    if plan["metrics"]["work_overload"]:
        _print_help(plan)
    if walk and plan["stations"]:
        say()
        for line in _walk(plan):
            say(line)


def print_as_json(plan: Document, walk: bool = False) -> None:
    """The walk is written a unit at a time, since it can have a hundred million figures."""
    if not walk:
        print_json(plan)
        return
    typer.echo(json.dumps(plan).removesuffix("}") + ', "walk": [', nl=False)
    for number, step in enumerate(walk_through(plan)):
        figures = {name: values.tolist() for name, values in step._asdict().items()}
        typer.echo((", " if number else "") + json.dumps(figures), nl=False)
    typer.echo("]}")


def _order(plan: Document) -> Iterator[str]:
    size, units = plan["lot_size"], len(plan["sequence"])
    yield f"Launch order: {counted(units, 'unit')}" + (f", this lot {units // size:,} times" if size < units else "")
    runs = [(model, len(list(run))) for model, run in islice(groupby(plan["sequence"][:size]), RUNS_SHOWN)]
    words = " ".join(f"{model}×{count}" if count > 3 else " ".join([model] * count) for model, count in runs)
    yield from textwrap.wrap(words, WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
    if rest := size - sum(count for _, count in runs):
        yield f"  and {rest:,} more; --json lists them all."


def _figures(plan: Document) -> str:
    metrics, unit, codes = plan["metrics"], plan["time_unit"], plan["bottlenecks"]
    level = f"{int(metrics['level_deviation'] * 1000 + 1e-9) / 1000:g}"  # cut, so that 0.9996 does not read as 1
    rules = counted(metrics["violations"], "violation")
    if not plan["stations"]:
        return f"Level deviation {level}, {rules}."
    where = ", ".join(codes) if len(codes) <= STATIONS_NAMED else f"{len(codes):,} stations"
    return (
        f"Bottleneck deviation {plain(metrics['bottleneck_deviation'])} {unit} (at {where}), level deviation {level}, "
        f"work overload {plain(metrics['work_overload'])} {unit}, {rules}."
    )


def _proof(plan: Document) -> str:
    method = plan["sequence_method"]
    if plan["sequence_status"] == "optimal":
        ties = method == "bottleneck" and plan["metrics"]["work_overload"] and plan["lot_size"] < len(plan["sequence"])
        return f"The order is proved best ({method}{'; its overload is the least of any such lot' if ties else ''})."
    if method == "bottleneck-greedy":
        return f"The order is that of a rule of thumb ({method})."
    trivial = {"violations": not plan["metrics"]["violations"], "level_rule": plan["metrics"]["level_deviation"] < 1}
    proved = [CRITERIA[name] for name in plan["sequence_proved"] if not trivial.get(name)]
    return f"The order is the best found ({method})." + (f" Proved least: {', '.join(proved)}." if proved else "")


def _violations(plan: Document) -> Iterator[str]:
    yield from (f"  {violation['message']}" for violation in plan["sequence_violations"][:VIOLATIONS_SHOWN])
    if (rest := plan["metrics"]["violations"] - VIOLATIONS_SHOWN) > 0:
        yield f"  and {rest:,} more."


def _print_help(plan: Document) -> None:
    unit = plan["time_unit"]
    say(f"\nWhere operators need most help, at a pace of {plain(plan['pace'])} {unit}:")
    rows = [(*needed, plan["station_overloads"][needed.station]) for needed in most_help(plan, HELP_SHOWN)]
    print_table(["Position", "Model", "Station", f"Overload ({unit})", f"Station's shift total ({unit})"], rows)


def _walk(plan: Document) -> Iterator[str]:
    """Lines of fixed widths, so that the table need not be held."""
    codes = [station["code"] for station in plan["stations"]]
    model_width, code_width = (max(map(len, names)) for names in (["Model", *plan["sequence"]], ["Station", *codes]))

    def line(position: object, model: str, code: str, *figures: str) -> str:
        return f"{position:>8}  {model:{model_width}}  {code:{code_width}}" + "".join(f"{f:>12}" for f in figures)

    yield line("Position", "Model", "Station", "Offset", "Idle", "Overload")
    for position, (model, step) in enumerate(zip(plan["sequence"], walk_through(plan), strict=True), 1):
        yield "\n".join(line(position, model, code, *map(plain, row)) for code, *row in zip(codes, *step, strict=True))
